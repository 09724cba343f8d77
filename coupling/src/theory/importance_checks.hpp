// The two checks that Awad, Glynn and Rubinstein (2013, section 6) ask of an importance sampler in
// a phase without end. Paths start in state 0.
#pragma once

#include <optional>

#include "budget.hpp"
#include "chain/guided/step_law.hpp"

namespace zerovar::detail {

struct Completion {
  double probability;  // That a path ends without leaving the atlas.
  /// Where it is finite, it is their Lyapunov function with a drift of one step.
  double mean_steps;
};

/// Section 6.1.
Completion completion_of(StepLaws& laws, Budget& budget);

/// Corollary 3, with the functions c1 u and c2 u^2 of Remark 9 and the least constants that will
/// do: a bound on the second moment. Nothing if no constants do, or paths can leave the atlas.
std::optional<Number> lyapunov_bound(StepLaws& laws);

}  // namespace zerovar::detail
