// The coefficients of controls, by regression on pilot paths.
#pragma once

#include <cstdint>
#include <span>

#include "design.hpp"

namespace zerovar::detail {

/// Regresses the reward on the martingale. A u that is right needs the coefficient 1, and so that
/// is kept unless the pilot has seen enough to know better.
Design with_coefficient(Design design, std::span<const Outcome> outcomes);

/// Regresses a walk's reward on the one or two controls of the exponential level.
class LevelRegression {
 public:
  void add(std::span<const Outcome> outcomes);
  [[nodiscard]] std::uint64_t count() const { return controls_.count(); }
  [[nodiscard]] Design fitted(Design design) const;

 private:
  // Each has a control as its companion.
  Tally by_first_;
  Tally by_second_;
  Tally controls_;
};

}  // namespace zerovar::detail
