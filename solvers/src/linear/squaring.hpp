// A long horizon on a small, fast chain: squaring the dense transition matrix costs the logarithm
// of the number of steps that uniformisation would take.
#pragma once

#include "linear/horizon.hpp"

namespace zerovar::detail {

/// Whether square_forward() is the cheaper way, and fits in memory.
bool squaring_pays(const SteppedChain& chain, double length, double tail, const Budget& budget);

/// As step_forward(), for a uniformised chain.
Occupation square_forward(const SteppedChain& chain, const Vector& start, double length,
                          double tail, Budget& budget);

}  // namespace zerovar::detail
