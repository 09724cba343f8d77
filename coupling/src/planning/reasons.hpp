#pragma once

#include <deque>
#include <string>

#include "planning/standings.hpp"
#include "refiner.hpp"

namespace zerovar::detail {

/// One line that says what was chosen, and why.
std::string reason_for(const Plan& plan, const Standings& standings, const Refiner& first,
                       const std::deque<Refiner>& rivals);

}  // namespace zerovar::detail
