#include "galerkin/basis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "galerkin/moments.hpp"

namespace zerovar::detail {
namespace {

/// Cholesky's factorisation of a matrix of inner products, a function at a time.
class Span {
 public:
  explicit Span(Eigen::MatrixXd products)
      : products_(std::move(products)), factor_(products_.rows(), products_.rows()) {}

  /// Takes the function in, if at least `share` of its square lies outside the span.
  bool take(Eigen::Index function, double share) {
    const auto size = std::ssize(taken_);
    auto column = factor_.col(size);
    for (Eigen::Index i = 0; i < size; ++i) {
      column[i] = (products_(taken_[i], function) - factor_.col(i).head(i).dot(column.head(i))) /
                  factor_(i, i);
    }
    const double outside = products_(function, function) - column.head(size).squaredNorm();
    if (!(outside > share * products_(function, function))) return false;
    column[size] = std::sqrt(outside);
    taken_.push_back(function);
    return true;
  }

 private:
  Eigen::MatrixXd products_;
  Eigen::MatrixXd factor_;
  std::vector<Eigen::Index> taken_;
};

}  // namespace

Basis::Basis(const Generator& generator, std::vector<Atom> atoms, std::size_t size,
             const Visits& visits, Budget& budget)
    : generator_(&generator), atoms_(std::move(atoms)) {
  std::vector<Candidate> first;
  for (const Atom::Kind kind : {Atom::Kind::time, Atom::Kind::variable}) {
    for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
      if (atoms_[atom].kind == kind) first.push_back({0, atom});
    }
  }
  admit(first, size, visits, budget);
}

Summand Basis::summand(const BasisFunction& function) const {
  return {function.time ? atoms_[*function.time].coefficient : Coefficient{}, function.term};
}

std::vector<Summand> Basis::combination(const Eigen::VectorXd& coefficients) const {
  std::map<std::optional<std::size_t>, Summand> by_time;
  for (std::size_t i = 0; i < size(); ++i) {
    const BasisFunction& function = functions_[i];
    const Summand empty{summand(function).coefficient, {.value = 0}};
    Summand& sum = by_time.try_emplace(function.time, empty).first->second;
    sum.term.add(coefficients[static_cast<Eigen::Index>(i)], function.term);
  }
  std::vector<Summand> summands;
  summands.reserve(by_time.size());
  for (const auto& [time, sum] : by_time) summands.push_back(sum);
  return summands;
}

Expression Basis::value_of(const BasisFunction& function) const {
  return function.time ? atoms_[*function.time].coefficient.value * function.term.value
                       : function.term.value;
}

Expression Basis::value_of(const Candidate& candidate) const {
  const Atom& atom = atoms_[candidate.atom];
  return value_of(functions_[candidate.parent]) * atom.coefficient.value * atom.term.value;
}

std::optional<std::vector<std::size_t>> Basis::atoms_of(const Candidate& candidate) const {
  const BasisFunction& parent = functions_[candidate.parent];
  const Atom::Kind kind = atoms_[candidate.atom].kind;
  const bool is_repeated = std::ranges::binary_search(parent.atoms, candidate.atom);
  if ((kind == Atom::Kind::time && parent.time) || (kind == Atom::Kind::indicator && is_repeated))
    return std::nullopt;
  double degree = atoms_[candidate.atom].degree;
  for (const std::size_t atom : parent.atoms) degree += atoms_[atom].degree;
  if (degree > kHighestDegree) return std::nullopt;
  std::vector<std::size_t> atoms = parent.atoms;
  atoms.insert(std::ranges::upper_bound(atoms, candidate.atom), candidate.atom);
  return tried_.contains(atoms) ? std::nullopt : std::optional{atoms};
}

// In a reversible chain a function g lowers the variance by E[g r]^2 over its energy, or more. The
// energy of a product is taken to be its mean square times the sum of its atoms' rates.
std::vector<Basis::Candidate> Basis::ranked(const Expression& residual, const Visits& visits,
                                            Budget& budget) const {
  constexpr std::size_t kVisitsForSizes = 20'000;
  constexpr double kFewestVisits = 30;  // That matter to a function, or its coefficient is noise.
  const VisitFacts facts{visits};
  const Expression weight = maximum(facts.weight, -facts.weight);
  std::array<std::vector<Expression>, 3> parents;  // By power: 1, 2 and 4.
  std::array<std::vector<Expression>, 3> atoms;
  const auto add_powers = [](auto& powers, const Expression& first, const Expression& square) {
    powers[0].push_back(first);
    powers[1].push_back(square);
    powers[2].push_back(square * square);
  };
  for (const BasisFunction& function : functions_) {
    const Expression value = value_of(function);
    add_powers(parents, value, value * value);
  }
  for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
    const Expression value = value_of(Candidate{0, atom});
    add_powers(atoms, value * residual, value * value * weight);
  }
  for (std::size_t atom = 0; atom < atoms_.size(); ++atom)
    atoms[0].push_back(atoms[0][atom] * facts.is_odd);
  const Eigen::MatrixXd explained = sum_products(visits, parents[0], atoms[0], budget);
  const Eigen::MatrixXd squares =
      sum_products(visits, parents[1], atoms[1], budget, kVisitsForSizes);
  const Eigen::MatrixXd fourths =
      sum_products(visits, parents[2], atoms[2], budget, kVisitsForSizes);

  std::vector<Candidate> candidates;
  for (Eigen::Index parent = 0; parent < explained.rows(); ++parent) {
    for (Eigen::Index atom = 0; atom < squares.cols(); ++atom) {
      const double square = squares(parent, atom);
      if (!(square * square > kFewestVisits * fourths(parent, atom))) continue;
      const double energy = square * (functions_[parent].rate + atoms_[atom].rate);
      // The product over two halves of the paths is not raised by their noise, as a square would
      // be.
      const double odd = explained(parent, squares.cols() + atom);
      const double gain = odd * (explained(parent, atom) - odd) / energy;
      if (gain > 0)
        candidates.push_back(
            {static_cast<std::size_t>(parent), static_cast<std::size_t>(atom), gain});
    }
  }
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::gain);
  return candidates;
}

void Basis::grow(std::size_t size, const Expression& residual, const Visits& visits,
                 Budget& budget) {
  std::vector<Candidate> best;
  std::set<std::vector<std::size_t>> chosen;
  for (const Candidate& candidate : ranked(residual, visits, budget)) {
    const auto atoms = atoms_of(candidate);
    if (atoms && chosen.insert(*atoms).second) best.push_back(candidate);
    // Some will turn out to repeat others.
    if (best.size() >= 2 * (size - this->size()) + 16) break;
  }
  admit(best, size, visits, budget);
}

void Basis::admit(const std::vector<Candidate>& candidates, std::size_t size, const Visits& visits,
                  Budget& budget) {
  constexpr double kLeastNewShare = 1e-4;
  std::vector<Expression> values;
  values.reserve(functions_.size() + candidates.size());
  for (const BasisFunction& function : functions_) values.push_back(value_of(function));
  for (const Candidate& candidate : candidates) values.push_back(value_of(candidate));
  Span span{sum_products(visits, values, values, budget, 2000 + 6 * values.size())};
  budget.spend(std::pow(static_cast<double>(values.size()), 3) / 10);
  Eigen::Index next = 0;
  while (next < std::ssize(functions_)) span.take(next++, 1e-12);

  for (const Candidate& candidate : candidates) {
    if (functions_.size() >= size) break;
    const std::vector<std::size_t> atoms = atoms_of(candidate).value();
    tried_.insert(atoms);
    if (!span.take(next++, kLeastNewShare)) continue;
    const BasisFunction& parent = functions_[candidate.parent];
    const Atom& atom = atoms_[candidate.atom];
    BasisFunction product{atoms, generator_->product(parent.term, atom.term), parent.time,
                          parent.rate + atom.rate};
    if (atom.kind == Atom::Kind::time) product.time = candidate.atom;
    functions_.push_back(std::move(product));
  }
}

}  // namespace zerovar::detail
