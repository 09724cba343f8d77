// A basis of products of atoms, grown where the residual says that it will pay.
#pragma once

#include <Eigen/Core>

#include <set>
#include <vector>

#include "galerkin/atoms.hpp"

namespace zerovar::detail {

struct BasisFunction {
  std::vector<std::size_t> atoms{};  // In rising order.
  Term term{};
  /// The atom that is a function of the time, if any is.
  std::optional<std::size_t> time{};
  double rate = 0;  // The sum of the atoms'.
};

class Basis {
 public:
  /// The first function is the constant 1. Then come the shapes in time and the variables, as far
  /// as `size` allows.
  Basis(const Generator& generator, std::vector<Atom> atoms, std::size_t size, const Visits& visits,
        Budget& budget);

  [[nodiscard]] std::size_t size() const { return functions_.size(); }
  [[nodiscard]] Summand summand(std::size_t index) const { return summand(functions_[index]); }
  /// The sum with these coefficients, as few summands as it has shapes in time.
  [[nodiscard]] std::vector<Summand> combination(const Eigen::VectorXd& coefficients) const;

  /// Adds the products of a function and an atom that explain most of `residual`, a visit's share
  /// in the equations, until there are `size`.
  void grow(std::size_t size, const Expression& residual, const Visits& visits, Budget& budget);

 private:
  struct Candidate {
    std::size_t parent;
    std::size_t atom;
    double gain = 0;
  };

  [[nodiscard]] Summand summand(const BasisFunction& function) const;
  [[nodiscard]] Expression value_of(const BasisFunction& function) const;
  [[nodiscard]] Expression value_of(const Candidate& candidate) const;
  /// Nothing if the product is no new function.
  [[nodiscard]] std::optional<std::vector<std::size_t>> atoms_of(const Candidate& candidate) const;
  [[nodiscard]] std::vector<Candidate> ranked(const Expression& residual, const Visits& visits,
                                              Budget& budget) const;
  /// Takes them in order, but for those that the others already span.
  void admit(const std::vector<Candidate>& candidates, std::size_t size, const Visits& visits,
             Budget& budget);

  const Generator* generator_;
  std::vector<Atom> atoms_;
  std::vector<BasisFunction> functions_{1};
  std::set<std::vector<std::size_t>> tried_;
};

}  // namespace zerovar::detail
