#pragma once

#include "run.hpp"

namespace zerovar::detail {

/// From all the passages in an observed path. `method` is simple, overlapping or automatic.
Result estimate_observed(const Problem& problem, Method method, Run& run);

}  // namespace zerovar::detail
