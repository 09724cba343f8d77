// Chooses a method and a resolution for the least work to the precision asked, set-up included.
//
// It goes in turns, each with four times the budget of the last. In a turn the solver is refined as
// far as the budget allows, and pilots forecast the work of each method. It stops when the solver's
// own bounds are precise enough, or the best forecast is within a few budgets, so that set-up never
// costs much more than the simulation that it could save.
#pragma once

#include <optional>

#include "refiner.hpp"

namespace zerovar::detail {

struct Plan {
  /// Method::numerical if the solver's bounds are the answer.
  Method method = Method::plain;
  std::optional<Approximation> u{};
};

/// Keeps to the method and the resolution in the run's options, where they are given.
Plan make_plan(const Problem& problem, Refiner& refiner, Run& run);

}  // namespace zerovar::detail
