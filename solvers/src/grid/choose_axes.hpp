#pragma once

#include <vector>

#include "grid/frame.hpp"
#include "grid/grid.hpp"

namespace zerovar::detail {

/// Axes that reach far beyond the pilot's paths, and to a rare reward however far it is. They end
/// on the faces of the stop set where they can, and are densest at a kink or a jump of the reward.
std::vector<GridAxis> choose_axes(const GridFrame& frame);

}  // namespace zerovar::detail
