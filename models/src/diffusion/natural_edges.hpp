#pragma once

#include "diffusion/diffusion.hpp"

namespace zerovar::detail {

/// Narrows each variable's range to levels that it is proved never to pass, such as 0 for a
/// square-root process. A step may still overshoot one, and is then read at that level.
void find_natural_edges(Diffusion& diffusion);

}  // namespace zerovar::detail
