#include "galerkin/atoms.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

#include "expression/program.hpp"
#include "expression/substitution.hpp"
#include "fit/fit_solver.hpp"
#include "galerkin/moments.hpp"
#include "galerkin/smooth_atoms.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostAtoms = 400;

class AtomList {
 public:
  AtomList(const ProblemData& problem, const Generator& generator)
      : problem_(&problem), generator_(&generator) {}

  void add(Atom::Kind kind, const Expression& value, double degree = 0) {
    if (value.is_constant() || (kind == Atom::Kind::indicator && atoms_.size() >= kMostAtoms))
      return;
    if (kind != Atom::Kind::variable && value.op() == Op::variable) return;
    atoms_.push_back({.kind = kind, .term = generator_->term_of(value), .degree = degree});
  }

  /// A variable with few values may be a name rather than a count, so each gets an indicator. One
  /// that is wide and meets an end of its range gets the root of the distance from there, whose
  /// products bend u near that end on every scale.
  void add_variable(std::size_t index, const Visits& visits) {
    constexpr double kFewValues = 32;
    const Variable& variable = problem_->chain->variables[index];
    const Expression x = Expression::variable(index);
    std::set<double> values;
    for (std::size_t i = 0; i < visits.size(); i += visits.size() / 10'000 + 1)
      values.insert(visits.state(i)[index]);
    if (variable.highest - variable.lowest < kFewValues || values.size() < 8) {
      add(Atom::Kind::variable, x, values.size() <= 2 ? 0 : 0.5);
      if (values.size() <= 2) return;
      for (const double value : values) add(Atom::Kind::indicator, equal(x, value));
      return;
    }
    const Range range = range_of(x, *problem_->chain);
    add(Atom::Kind::variable, x,
        values.contains(range.low) || values.contains(range.high) ? 1 : 0.5);
    for (const double end : {range.low, range.high}) {
      const Expression distance = end == range.low ? x - end : end - x;
      if (values.contains(end))
        add(Atom::Kind::derived, Expression::apply(Op::sqrt, {distance + 1}), 0.5);
    }
  }

  /// Those that say more than the atoms of one variable do.
  void add_guards() {
    std::vector<Expression> conditions;
    for (const Jump& jump : generator_->jumps()) {
      std::ranges::copy_if(flatten(jump.guard, Op::logical_and), std::back_inserter(conditions),
                           [&](const Expression& condition) { return !is_at_an_end(condition); });
    }
    // Equal formulas compile to the same register.
    const Program program = compile(conditions, problem_->chain->variables.size());
    std::set<Register> seen;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      if (seen.insert(program.outputs[i]).second) add(Atom::Kind::indicator, conditions[i]);
    }
  }

  /// Near the horizon u changes on every scale down to that of one step.
  void add_times(double length, double holding) {
    const Expression left = time_left(*problem_, length);
    const Expression share = left / length - 0.5;
    const auto add_time = [&](const Expression& value, const Expression& slope, double scale) {
      atoms_.push_back(
          {.kind = Atom::Kind::time, .coefficient = {value, slope}, .rate = 1 / scale});
    };
    add_time(share, -1 / length, length);
    add_time(share * share - 1.0 / 12, share * (-2 / length), length / 2);
    for (int step = 0; step < 6; ++step) {
      const double scale = length / 4 / std::pow(3, step);
      if (scale < holding) break;
      const Expression decay = Expression::apply(Op::quick_exp, {left * (-1 / scale)});
      add_time(decay, decay / scale, scale);
    }
  }

  /// Centres the atoms, and drops those that do not vary or are not finite. In the long run it also
  /// drops counters, whose steady growth would pass for a part of the average.
  void standardise(const Visits& visits, Budget& budget) {
    std::vector<Expression> powers{1};
    for (const Atom& atom : atoms_) {
      const Expression& value = atom.term.value;
      const Expression& drift = atom.term.drift;
      powers.insert(powers.end(), {value, value * value, generator_->energy(atom.term), drift,
                                   maximum(drift, -drift)});
    }
    const VisitFacts facts{visits};
    const Eigen::MatrixXd sums =
        sum_products(visits, powers, {maximum(facts.weight, -facts.weight)}, budget);
    const Eigen::VectorXd means = sums.col(0) / sums(0, 0);
    Eigen::Index row = 1;
    for (Atom& atom : atoms_) {
      const double mean = means[row];
      const double variance = means[row + 1] - mean * mean;
      atom.term.value = atom.term.value - mean;
      const bool is_counter =
          problem_->total() == nullptr && std::abs(means[row + 3]) > 0.999 * means[row + 4];
      atom.rate =
          variance > 1e-9 * means[row + 1] && !is_counter ? means[row + 2] / variance : kInfinity;
      row += 5;
    }
    std::erase_if(atoms_, [](const Atom& atom) { return !std::isfinite(atom.rate); });
  }

  std::vector<Atom> take() && { return std::move(atoms_); }

 private:
  /// Whether it reads one variable, and is the same just inside both ends of that one's range.
  [[nodiscard]] bool is_at_an_end(const Expression& condition) const {
    const std::set<std::size_t> read = variables_read(condition);
    if (read.size() != 1) return false;
    const Range range = range_of(Expression::variable(*read.begin()), *problem_->chain);
    const auto holds_at = [&](double value) {
      return evaluate(condition, std::vector(problem_->chain->variables.size(), value));
    };
    return holds_at(range.low + 1) == holds_at(range.high - 1);
  }

  const ProblemData* problem_;
  const Generator* generator_;
  std::vector<Atom> atoms_;
};

double mean_holding(const Generator& generator, const Visits& visits, Budget& budget) {
  std::vector<Expression> rates;
  for (const Jump& jump : generator.jumps()) rates.push_back(jump.rate);
  const VisitFacts facts{visits};
  const Eigen::MatrixXd sums =
      sum_products(visits, {1, sum(rates)}, {facts.is_stay * facts.weight}, budget, 1000);
  return sums(0, 0) / sums(1, 0);
}

}  // namespace

std::vector<Atom> find_atoms(const ProblemData& problem, const Generator& generator,
                             const Visits& visits, Budget& budget) {
  AtomList atoms{problem, generator};
  if (problem.diffusion) {
    for (const auto& [kind, value, degree] : smooth_atoms(problem, visits))
      atoms.add(kind, value, degree);
    atoms.standardise(visits, budget);
    const double horizon = lasting_phase(problem).length;
    if (horizon < kInfinity) atoms.add_times(horizon, horizon / 50);
    return std::move(atoms).take();
  }
  const std::size_t variables = problem.chain->variables.size();
  for (std::size_t i = 0; i < variables; ++i) atoms.add_variable(i, visits);
  const Phase phase = lasting_phase(problem);
  atoms.add(Atom::Kind::derived, select(phase.until, 0, phase.running), 1);
  atoms.add(Atom::Kind::indicator, phase.until);
  if (!phase.until.is(0)) atoms.add(Atom::Kind::derived, select(phase.until, phase.exit, 0));
  if (const Total* total = problem.total()) atoms.add(Atom::Kind::derived, total->terminal);
  atoms.add_guards();
  atoms.standardise(visits, budget);
  if (phase.length < kInfinity)
    atoms.add_times(phase.length, mean_holding(generator, visits, budget));
  return std::move(atoms).take();
}

}  // namespace zerovar::detail
