// A discounted path need never end. Once its weight is small it is ended at random, and the paths
// that survive are made heavier to match, which changes no mean.
#pragma once

#include <zerovar/models/number.hpp>

#include "paths/random.hpp"

namespace zerovar::detail {

/// The new weight, which is 0 if the path ends. One that has earned nothing yet is given longer,
/// since all of the answer may come late.
inline Number after_roulette(Number weight, bool has_earned, Draws& draws) {
  const double least = has_earned ? 1e-4 : 1e-12;
  const double present = weight;
  if (present >= least) return weight;
  const double raised = 4 * least;
  return draws.next()[0] * raised < present ? raised : 0;
}

/// Under importance sampling, a path plays roulette once what it has yet to earn is below this
/// share of the whole. That adds noise of the same size, so here it is near rounding.
inline constexpr double kNegligibleShare = 1e-14;

/// A path that the new measure has taken to a u this large is off for good.
inline constexpr double kRunawayWorth = 1e250;

}  // namespace zerovar::detail
