#include "value_table.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {
namespace {

/// Where a time falls on a smooth grid.
struct Cell {
  std::size_t above;
  double width;
  double fraction;
};

Cell cell_of(const TimeGrid& grid, double left) {
  const std::size_t above = grid.slice_above(left);
  const double bottom = grid.time_left(above - 1);
  const double width = grid.time_left(above) - bottom;
  return {above, width, (left - bottom) / width};
}

}  // namespace

double TimeGrid::time_left(std::size_t slice) const {
  const double share = static_cast<double>(slice) / static_cast<double>(cells);
  if (kind == Kind::smooth) return length * share * share;
  return std::floor(static_cast<double>(slice) * length / static_cast<double>(cells));
}

std::size_t TimeGrid::slice_above(double left) const {
  if (kind == Kind::none) return 0;
  const double share = kind == Kind::smooth ? std::sqrt(left / length) : left / length;
  auto slice = std::clamp<std::size_t>(
      static_cast<std::size_t>(std::ceil(share * static_cast<double>(cells))), 1, cells);
  // Rounding may have put it one off.
  if (slice > 1 && time_left(slice - 1) >= left) --slice;
  if (slice < cells && time_left(slice) < left) ++slice;
  return slice;
}

void ValueTable::integrate() {
  integrals.assign(values.size(), 0);
  for (std::size_t slice = 1; slice <= grid.cells; ++slice) {
    const double h = grid.time_left(slice) - grid.time_left(slice - 1);
    for (std::size_t above = slice * width; above < (slice + 1) * width; ++above) {
      const std::size_t below = above - width;
      integrals[above] = integrals[below] + h * (values[below] + values[above]) / 2 +
                         h * h * (slopes[below] - slopes[above]) / 12;
    }
  }
}

Reading& Reading::add(double weight, std::span<const double> array, std::size_t slice) {
  weights_[count_] = weight;
  slices_[count_++] = array.data() + slice * table_->width;
  return *this;
}

Reading Reading::at(const ValueTable& table, double left) {
  Reading reading{table, 1};
  if (table.grid.kind != TimeGrid::Kind::smooth) {
    return reading.add(1, table.values, table.grid.slice_above(left));
  }
  // Cubic Hermite interpolation.
  const auto [above, h, s] = cell_of(table.grid, left);
  const double rise = s * s * (3 - 2 * s);
  return reading.add(1 - rise, table.values, above - 1)
      .add(rise, table.values, above)
      .add(h * s * (1 - s) * (1 - s), table.slopes, above - 1)
      .add(h * s * s * (s - 1), table.slopes, above);
}

Reading Reading::integral(const ValueTable& table, double left) {
  Reading reading{table, left};
  if (table.grid.kind == TimeGrid::Kind::none) return reading.add(left, table.values, 0);
  // The integrals of the four cubics in at().
  const auto [above, h, s] = cell_of(table.grid, left);
  const double rise = s * s * s * (1 - s / 2);
  return reading.add(1, table.integrals, above - 1)
      .add(h * (s - rise), table.values, above - 1)
      .add(h * rise, table.values, above)
      .add(h * h * s * s * (6 - 8 * s + 3 * s * s) / 12, table.slopes, above - 1)
      .add(h * h * s * s * s * (3 * s - 4) / 12, table.slopes, above);
}

Reading Reading::across(const ValueTable& table, std::size_t slice_above) {
  return Reading{table, 1}.add(0.5, table.values, slice_above - 1).add(0.5, table.values, slice_above);
}

const ValueTable& first_lasting(std::span<const ValueTable> phases) {
  return *std::ranges::find_if(phases, [](const ValueTable& phase) { return phase.grid.length > 0; });
}

Reading on_entry(std::span<const ValueTable> phases) {
  const ValueTable& phase = first_lasting(phases);
  return Reading::at(phase, phase.grid.length);
}

}  // namespace zerovar::detail
