#pragma once

#include <span>
#include <vector>

namespace zerovar::detail {

/// The coefficients of the columns whose sum is nearest to `target`. Rows that are not finite are
/// left out.
std::vector<double> least_squares(std::span<const std::vector<double>> columns,
                                  std::span<const double> target);

}  // namespace zerovar::detail
