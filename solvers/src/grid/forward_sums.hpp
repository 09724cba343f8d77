// A variable that only adds something up, as in an Asian option, has no noise, and a grid smears
// it. Its expected value at the horizon has noise and next to no drift, and is the same in the end.
#pragma once

#include <map>

#include "approximation/pilot.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

/// That value, for each such variable that the terminal reward alone reads.
std::map<std::size_t, Expression> forward_sums(const ProblemData& problem, const Visits& visits);

}  // namespace zerovar::detail
