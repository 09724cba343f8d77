#pragma once

#include <optional>
#include <vector>

#include "budget.hpp"
#include "grid/stencil.hpp"

namespace zerovar::detail {

struct Stationary {
  std::vector<double> u;
  double average = 0;
};

/// Solves f + (A - h) u = 0. Given an `anchor`, it solves Poisson's equation f + Au = average
/// instead, with u = 0 at that node. Throws SolverStopped.
Stationary solve_stationary(const Stencil& stencil, const Grid& grid,
                            std::optional<std::size_t> anchor, Budget& budget);

}  // namespace zerovar::detail
