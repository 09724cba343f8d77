// Every window starts from the same state, so no number of them averages that start away. Their
// length has to grow instead, as the interval narrows.
#pragma once

#include "statistics/tally.hpp"

namespace zerovar::detail {

/// Whether the average over the short window differs from that over the long one after it. The
/// short one is far more biased by the start, so passing this leaves the long one a wide margin.
bool is_drifting(const Tally& windows);

/// By what factor windows of `steps` steps, which are not drifting, should be lengthened and begun
/// again, or 1 to keep them, when the precision asked needs `shortfall` times the work done so far.
double lengthening(const Tally& windows, double steps, double shortfall);

}  // namespace zerovar::detail
