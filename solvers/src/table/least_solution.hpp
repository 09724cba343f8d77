#pragma once

#include <span>
#include <vector>

#include "budget.hpp"
#include "chain/row_table.hpp"

namespace zerovar::detail {

/// The least solution of x = source + kernel x, where the kernel's rates are any weights that are
/// not negative. If some part of it diverges, all of it is taken to be infinite.
std::vector<double> least_solution(const RowTable& kernel, std::span<const double> source,
                                   Budget& budget);

}  // namespace zerovar::detail
