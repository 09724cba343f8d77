// The pieces of a confidence interval, as offsets from the estimate.
#pragma once

#include <cstdint>

#include "expression/range.hpp"

namespace zerovar::detail {

/// Student's interval, lengthened on the side of the long tail by the first term of the Edgeworth
/// expansion (Johnson 1978). Needs two samples or more.
Range student_margin(double std_error, std::uint64_t samples, double skewness, double confidence);

/// An upper confidence limit for the probability of something seen `seen` times in `samples`. It is
/// at least the exact binomial limit.
double chance_at_most(std::uint64_t seen, std::uint64_t samples, double confidence);

}  // namespace zerovar::detail
