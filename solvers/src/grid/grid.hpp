// A grid whose nodes are dense near a centre and ever sparser beyond. Along each axis a node's
// position is its number, and the equations are written in positions.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "diffusion/diffusion.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {

/// What lies beyond one end of an axis.
enum class AxisEnd : std::uint8_t {
  level,  // Paths seldom go there, and u is taken to change no more.
  zero,   // Paths drift away for good, and earn nothing more.
  reflection,
  nothing,  // A natural edge, or a face of the stop set.
};

/// The position is linear in asinh((value - centre) / width).
struct GridAxis {
  Range range;
  double centre = 0;
  double width = 1;
  AxisEnd low = AxisEnd::level;
  AxisEnd high = AxisEnd::level;
  double share = 1;  // Of the nodes, against other axes.
  std::size_t size = 0;

  [[nodiscard]] double value_at(double position) const;
  /// It is held within one node of the ends, but its motion is not.
  [[nodiscard]] Quantity position_of(const Quantity& value) const;
  /// The first two derivatives of the position.
  [[nodiscard]] std::pair<Expression, Expression> slopes_at(const Expression& value) const;

 private:
  [[nodiscard]] double stretched(double value) const;
  [[nodiscard]] double density() const;
};

/// The first axis runs fastest.
struct Grid {
  std::vector<GridAxis> axes;

  [[nodiscard]] std::size_t size() const { return stride(axes.size()); }
  [[nodiscard]] std::size_t stride(std::size_t axis) const;
  [[nodiscard]] std::size_t place(std::size_t node, std::size_t axis) const {
    return node / stride(axis) % axes[axis].size;
  }
  /// The node so many on along an axis, if there is one.
  [[nodiscard]] std::optional<std::size_t> neighbour(std::size_t node, std::size_t axis,
                                                     int steps) const;
  /// Each node's coordinates, followed by `time`.
  [[nodiscard]] std::vector<double> points(double time) const;
};

/// With about this many nodes in all.
Grid grid_on(std::vector<GridAxis> axes, double nodes);

}  // namespace zerovar::detail
