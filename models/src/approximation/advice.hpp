// The user's own u and its regions, as expressions for a solver or a simulator to compile.
#pragma once

#include "question.hpp"

namespace zerovar::detail {

/// The region of a state in which the martingale is off. Importance sampling uses the last formula.
inline constexpr int kNoRegion = -1;

/// The number of the first region that holds, or kNoRegion.
Expression region_number(const Advice& advice);

/// The formula of the region with the number `region`.
Expression formula_in(const Advice& advice, const Expression& region);

}  // namespace zerovar::detail
