// Formulas for u together with formulas for Au. A jump changes few variables, and so few factors of
// a product, which keeps Au about as short as u:
//
//     A(ab) = a Ab + b Aa + sum over the jumps that change both of rate * change in a * change in
//     b.
//
// For a diffusion a noise takes the place of a jump, with the rate 1 and no change of second order.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "approximation/fit.hpp"
#include "chain/jump_list.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

/// A function of the state.
struct Term {
  Expression value = 1;
  Expression drift = 0;                         // A applied to it.
  std::map<std::size_t, Expression> changes{};  // By jump, where there is any.

  /// Leaves `changes` behind, so the sum cannot be a factor.
  void add(double coefficient, const Term& term) {
    value = add_product(value, coefficient, term.value);
    drift = add_product(drift, coefficient, term.drift);
  }
};

/// A function of the time.
struct Coefficient {
  Expression value = 1;
  Expression slope = 0;  // Read in continuous time only.
};

struct Summand {
  Coefficient coefficient;
  Term term;
};

class Generator {
 public:
  explicit Generator(const ProblemData& problem);

  [[nodiscard]] const std::vector<Jump>& jumps() const { return jumps_; }

  [[nodiscard]] Term term_of(const Expression& value) const;
  [[nodiscard]] Term product(const Term& a, const Term& b) const;

  /// Half the rate at which the term's square varies, which is its Dirichlet energy.
  [[nodiscard]] Expression energy(const Term& term) const;

  /// The sum and its drift, with the time and the discount.
  [[nodiscard]] Fit sum_of(std::span<const Summand> summands) const;

 private:
  [[nodiscard]] Expression rate_of(std::size_t jump) const {
    return diffusion_ ? 1 : jumps_[jump].rate;
  }

  std::shared_ptr<const Diffusion> diffusion_;
  std::vector<Jump> jumps_;
  std::size_t time_;  // The number of that variable.
  bool is_discrete_;
  Expression discount_;
};

}  // namespace zerovar::detail
