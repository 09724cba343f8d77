#pragma once

#include "run.hpp"

namespace zerovar::detail {

/// From exact draws of a walk's long run, with an interval between two of their order statistics,
/// which holds whatever their law.
Result estimate_quantile(const Problem& problem, Run& run);

}  // namespace zerovar::detail
