// The equation f + (A - h) u on a grid, by central differences. Where a drift outweighs the noise
// over one cell, the noise is raised just enough to keep all weights positive.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "grid/cell_means.hpp"
#include "grid/frame.hpp"

namespace zerovar::detail {

struct Stencil {
  /// Along one axis, the weight of each node's neighbours and its own.
  struct Line {
    std::vector<double> lower;
    std::vector<double> own;
    std::vector<double> upper;
  };
  /// The weight of the four diagonal neighbours in a plane, two of them with a minus sign.
  struct Plane {
    std::array<std::size_t, 2> strides;
    std::vector<double> weight;
  };
  /// From a node to a neighbour in the stop set, which begins after `share` of the way.
  struct Link {
    std::size_t node;
    std::size_t axis;
    int side;
    double share = 1;
    double exit = 0;  // What is paid there.
  };

  std::vector<Line> lines;
  std::vector<Plane> planes;
  std::vector<double> source;
  /// Nodes in the stop set have no weights, and keep their `exits`.
  std::vector<bool> is_stop;
  std::vector<double> exits;
  std::vector<Link> links;

  void apply(const Grid& grid, std::span<const double> u, std::span<double> result) const;
};

class StencilMaker {
 public:
  StencilMaker(const GridFrame& frame, const Grid& grid);

  Stencil at(double time);

 private:
  void find_links(Stencil& stencil) const;
  void add_line(Stencil& stencil, std::size_t axis, const Columns& columns) const;
  void add_planes(Stencil& stencil, const Columns& columns) const;

  const Grid* grid_;
  std::vector<double> points_;
  Program stop_;  // Whether a point is in the stop set, and what it is paid.
  /// The discount, each axis's drift and variance, and the covariances.
  Program coefficients_;
  CellMeans running_;
};

}  // namespace zerovar::detail
