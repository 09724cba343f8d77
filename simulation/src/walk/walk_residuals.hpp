#pragma once

#include "residuals.hpp"

namespace zerovar::detail {

/// At the start, and then at rising values of w over where the answer comes from.
std::vector<Residual> list_walk_residuals(const ApproximationData& u, std::size_t most);

}  // namespace zerovar::detail
