#pragma once

#include <cmath>
#include <span>

#include <zerovar/models/number.hpp>

#include "problem_data.hpp"

namespace zerovar::detail {

/// How one state weighs what is paid after it. Discrete time has the factor and continuous time the
/// rate, so that one formula serves both.
struct Discount {
  double factor = 1;  // For each jump.
  double rate = 0;    // For the stay.

  /// From the value of Total::discount.
  static Discount of(Time time, double value) {
    return time == Time::discrete ? Discount{.factor = value} : Discount{.rate = value};
  }

  [[nodiscard]] bool is_neutral() const { return factor == 1 && rate == 0; }
  [[nodiscard]] bool is_valid() const {
    return factor >= 0 && std::isfinite(factor) && std::isfinite(rate);
  }
  /// The logarithm of the weight gained in a step or a unit of time.
  [[nodiscard]] double growth() const { return std::log(factor) - rate; }

  // With the holding time integrated out, in a state that is left at the rate `total` (Awad et al.
  // 2013, Remark 7). Both need total + rate > 0.
  [[nodiscard]] double mean_stay(double total) const { return 1 / (total + rate); }
  [[nodiscard]] double over_step(double total) const { return factor * total / (total + rate); }

  /// The sum of the weights over a stay of this length, which may be infinite.
  [[nodiscard]] Number summed_over(double length) const;
  /// The weight after it.
  [[nodiscard]] Number over(double length) const;
  /// A moment of that stay, drawn in proportion to its weight, which must not grow.
  [[nodiscard]] double moment_within(double length, double uniform) const;
};

/// Total::discount, or the value that changes nothing.
Expression discount_of(const ProblemData& problem);

/// Whether a path's weight can rise, as far as the variables' ranges tell.
bool may_grow(const ProblemData& problem);

/// The error for a discount that is not valid, or that grows faster than its state is left.
InputError explain_discount(const ProblemData& problem, std::span<const double> state,
                            Discount discount);

}  // namespace zerovar::detail
