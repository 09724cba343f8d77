// A sampler whose weights hide a heavy tail falls short, and may show no sign of it by itself.
#pragma once

#include "simulator.hpp"

namespace zerovar::detail {

/// A result of importance sampling becomes unreliable if it falls short of `at_least`. One that is
/// unreliable gets a warning with the interval of the `plain` pilot, where that holds.
void check_weights(Result& result, Number at_least, const Forecast& plain);

}  // namespace zerovar::detail
