// u for the probability that a population chain reaches a set: the saddlepoint approximation around
// the likeliest path. If Z is normal under the tilted rates, with mean a and variance s^2, then
//
//     P(Z >= 0) = E[exp(k Z)] exp(-k a + k^2 s^2 / 2) Phi(a / s - k s),
//
// where k is the steepness. With k = 0 this is the linear-noise approximation itself.
#pragma once

#include "fit/terms.hpp"
#include "fluid/mean_field.hpp"

namespace zerovar::detail {

/// Without the correction, u is the Chernoff bound E[exp(k Z)] alone, whose logarithm is linear.
Fit approximate_tail(const ProblemData& problem, const Generator& generator, bool is_corrected,
                     Budget& budget);

}  // namespace zerovar::detail
