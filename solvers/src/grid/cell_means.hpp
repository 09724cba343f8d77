#pragma once

#include <span>
#include <vector>

#include "expression/program.hpp"
#include "grid/grid.hpp"

namespace zerovar::detail {

/// A reward at the nodes of a grid. Next to a kink or a jump it is the mean over the node's cell,
/// which keeps the scheme's second order wherever between two nodes that lies.
class CellMeans {
 public:
  CellMeans(const Expression& reward, const Grid& grid);

  /// `points` are the grid's, at any time. What is not finite counts as 0.
  [[nodiscard]] std::vector<double> at(std::span<const double> points) const;

 private:
  [[nodiscard]] double mean_around(std::size_t node, double time) const;

  const Grid* grid_;
  Program program_;  // The reward, and then its switches.
};

}  // namespace zerovar::detail
