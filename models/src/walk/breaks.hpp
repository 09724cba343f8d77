#pragma once

#include <span>
#include <vector>

#include "walk/walk.hpp"

namespace zerovar::detail {

/// Points from 0 to `far` that are dense near each of `centres`, and ever sparser away from them.
std::vector<double> points_around(std::span<const double> centres, double scale, double far);

/// 0, and then the first few places up to `far` where functions of w have a jump or a kink, or
/// cause one in their mean after a step.
std::vector<double> breaks_in(std::span<const Expression> functions, const Walk& walk, double far);

/// Each break but 0 gets a piece of twice this width, so that a walk which lands on it exactly
/// finds the value that holds there.
inline double margin_at(double place, const Walk& walk) { return 1e-9 * (walk.scale + place); }

/// The edges of those pieces, and then `reach`.
std::vector<double> edges_around(std::span<const double> breaks, const Walk& walk, double reach);

}  // namespace zerovar::detail
