// The integral of a discounted u over a stay of random length. A rule whose points depended on that
// length would be biased for a formula. So u is replaced by its cubic through four points that are
// fixed beforehand, and that is integrated exactly. A table's u is such a cubic already.
#pragma once

#include <array>

namespace zerovar::detail {

/// As shares of the longest possible stay: Chebyshev's points.
inline constexpr std::array kStayPoints{0.038060233744357, 0.308658283817455, 0.691341716182545,
                                        0.961939766255643};

using PointWeights = std::array<double, kStayPoints.size()>;

/// The weights that give the cubic at `share` from its values at the points.
PointWeights value_weights(double share);

/// Those that give the mean of exp(-power * s / share) * cubic(s) for s from 0 to `share`, in units
/// of the larger of 1 and exp(-power).
PointWeights mean_weights(double share, double power);

}  // namespace zerovar::detail
