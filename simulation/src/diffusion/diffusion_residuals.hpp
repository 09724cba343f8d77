#pragma once

#include <vector>

#include "residuals.hpp"

namespace zerovar::detail {

/// At time 0, in the start and in states that plain paths visit. They are the same at every call.
std::vector<Residual> list_diffusion_residuals(const ApproximationData& u, std::size_t most);

}  // namespace zerovar::detail
