#include "grid/grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace zerovar::detail {

double GridAxis::stretched(double value) const { return std::asinh((value - centre) / width); }

double GridAxis::density() const {
  return static_cast<double>(size - 1) / (stretched(range.high) - stretched(range.low));
}

double GridAxis::value_at(double position) const {
  if (position == 0) return range.low;
  if (position == static_cast<double>(size - 1)) return range.high;
  return centre + width * std::sinh(stretched(range.low) + position / density());
}

std::pair<Expression, Expression> GridAxis::slopes_at(const Expression& value) const {
  const Expression z = add_product(-centre / width, 1 / width, value);
  const Expression inverse = 1 / square_root(add_product(1, z, z));
  const Expression first = inverse * (density() / width);
  return {first, first * inverse * inverse * z * (-1 / width)};
}

Quantity GridAxis::position_of(const Quantity& value) const {
  const Expression held = clamp(value.value, value_at(-1), value_at(static_cast<double>(size)));
  const Expression z = add_product(-centre / width, 1 / width, held);
  const Expression asinh = quick_log(z + square_root(add_product(1, z, z)));
  const auto [first, second] = slopes_at(held);
  Quantity position{add_product(-density() * stretched(range.low), density(), asinh),
                    {add_product(add_product(0, first, value.motion.drift),
                                 0.5 * value.motion.variance(), second)}};
  add_noise(position.motion.noise, first, value.motion.noise);
  return position;
}

std::size_t Grid::stride(std::size_t axis) const {
  std::size_t product = 1;
  for (std::size_t k = 0; k < axis; ++k) product *= axes[k].size;
  return product;
}

std::optional<std::size_t> Grid::neighbour(std::size_t node, std::size_t axis, int steps) const {
  const auto offset = static_cast<std::size_t>(steps);  // It wraps around.
  if (place(node, axis) + offset >= axes[axis].size) return std::nullopt;
  return node + offset * stride(axis);
}

std::vector<double> Grid::points(double time) const {
  const std::size_t width = axes.size() + 1;
  std::vector<double> all(size() * width, time);
  for (std::size_t k = 0; k < axes.size(); ++k) {
    std::vector<double> values(axes[k].size);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = axes[k].value_at(static_cast<double>(i));
    for (std::size_t node = 0; node < size(); ++node)
      all[node * width + k] = values[place(node, k)];
  }
  return all;
}

Grid grid_on(std::vector<GridAxis> axes, double nodes) {
  constexpr double kFewestNodes = 5;
  for (const GridAxis& axis : axes) nodes /= axis.share;
  const double usual = std::pow(nodes, 1 / static_cast<double>(axes.size()));
  for (GridAxis& axis : axes)
    axis.size = static_cast<std::size_t>(std::max(std::round(usual * axis.share), kFewestNodes));
  return {std::move(axes)};
}

}  // namespace zerovar::detail
