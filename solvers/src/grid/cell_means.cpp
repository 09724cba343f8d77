#include "grid/cell_means.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "expression/derivative.hpp"

namespace zerovar::detail {

CellMeans::CellMeans(const Expression& reward, const Grid& grid) : grid_(&grid) {
  std::vector<Expression> outputs = switches_in(reward);
  outputs.insert(outputs.begin(), select(equal(reward * 0, 0), reward, 0));
  program_ = compile(outputs, grid.axes.size() + 1);
}

std::vector<double> CellMeans::at(std::span<const double> points) const {
  Columns columns = tabulate(program_, points, grid_->axes.size() + 1);
  std::vector<bool> is_rough(grid_->size());
  for (std::size_t k = 0; columns.size() > 1 && k < grid_->axes.size(); ++k) {
    for (std::size_t node = 0; node < is_rough.size(); ++node) {
      const auto next = grid_->neighbour(node, k, 1);
      const auto changes = [&](const std::vector<double>& column) {
        return column[node] != column[*next];
      };
      if (next && std::any_of(columns.begin() + 1, columns.end(), changes))
        is_rough[node] = is_rough[*next] = true;
    }
  }
  for (std::size_t node = 0; node < is_rough.size(); ++node) {
    if (is_rough[node]) columns[0][node] = mean_around(node, points.back());
  }
  return std::move(columns[0]);
}

double CellMeans::mean_around(std::size_t node, double time) const {
  constexpr std::array<std::size_t, 3> kSamplesPerAxis{256, 8, 4};
  const std::size_t dimensions = grid_->axes.size();
  const std::size_t across = kSamplesPerAxis.at(dimensions - 1);
  const auto count = static_cast<std::size_t>(std::pow(across, dimensions));
  std::vector<double> points(count * (dimensions + 1), time);
  for (std::size_t k = 0, run = 1; k < dimensions; ++k, run *= across) {
    const GridAxis& axis = grid_->axes[k];
    const auto place = static_cast<double>(grid_->place(node, k));
    const double low = axis.range.clamp(axis.value_at(place - 0.5));
    const double step =
        (axis.range.clamp(axis.value_at(place + 0.5)) - low) / static_cast<double>(across);
    for (std::size_t i = 0; i < count; ++i)
      points[i * (dimensions + 1) + k] = low + step * (static_cast<double>(i / run % across) + 0.5);
  }
  const std::vector<double> values = tabulate(program_, points, dimensions + 1).front();
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(count);
}

}  // namespace zerovar::detail
