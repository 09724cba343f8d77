#pragma once

#include <vector>

#include "walk/walk.hpp"

namespace zerovar::detail {

/// Roughly how likely a walk is to get some way from where it is: the logarithm is right in its
/// leading order, and no more.
class Travel {
 public:
  /// Within `horizon` steps, each of which is discounted by exp(-loss).
  Travel(const Walk& walk, double horizon, double loss);

  /// Upward for a positive distance.
  [[nodiscard]] double log_chance(double distance) const;
  /// That one step goes so far up.
  [[nodiscard]] double log_chance_of_step(double distance) const;
  /// The rate at which the chance falls with the distance, but for single long steps.
  [[nodiscard]] double rate(double direction) const { return side(direction).rate; }

 private:
  struct Tilt {
    double theta;
    double growth;  // Of E exp(theta S) up to the horizon, as a logarithm.
  };
  struct Side {
    double rate;
    std::vector<Tilt> tilts;
  };

  [[nodiscard]] Side side_of(double direction, double loss) const;
  [[nodiscard]] const Side& side(double direction) const { return direction > 0 ? up_ : down_; }
  [[nodiscard]] double log_tail(double direction, double distance) const;

  const Walk* walk_;
  double horizon_;
  double lifetime_;  // The steps that count, by the horizon and the discount.
  Side up_;
  Side down_;
};

}  // namespace zerovar::detail
