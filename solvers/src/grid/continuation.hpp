#pragma once

#include <vector>

#include "grid/stencil.hpp"

namespace zerovar::detail {

/// Extrapolates u a few nodes into the stop set, so that a spline has no kink at its edge.
void continue_into_stop_set(std::vector<double>& u, const Stencil& stencil, const Grid& grid);

}  // namespace zerovar::detail
