#include "approximation/value_table.hpp"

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
  const double bottom = grid.times[above - 1];
  const double width = grid.times[above] - bottom;
  return {above, width, (left - bottom) / width};
}

/// Of the four cubics in Reading::at(), from the bottom of the cell.
std::array<double, 4> integrals_of_cubics(const Cell& cell) {
  const auto [above, h, s] = cell;
  const double rise = s * s * s * (1 - s / 2);
  const double square = h * h * s * s * (1.0 / 12);
  return {h * (s - rise), h * rise, square * (6 - 8 * s + 3 * s * s), square * s * (3 * s - 4)};
}

}  // namespace

void TimeGrid::divide(std::size_t cells) {
  times.resize(cells + 1);
  for (std::size_t slice = 0; slice <= cells; ++slice) {
    const double share = static_cast<double>(slice) / static_cast<double>(cells);
    times[slice] = kind == Kind::smooth ? length * share * share : std::round(length * share);
  }
}

std::size_t TimeGrid::slice_above(double left) const {
  if (kind == Kind::none) return 0;
  const std::size_t cells = times.size() - 1;
  const double share = kind == Kind::smooth ? std::sqrt(left / length) : left / length;
  const auto guess =
      std::min(static_cast<std::size_t>(share * static_cast<double>(cells)) + 1, cells);
  // It is right but for rounding, unless the times have another spacing than divide() gives.
  if (times[guess - 1] < left && left <= times[guess]) return guess;
  return std::lower_bound(times.begin() + 1, times.end() - 1, left) - times.begin();
}

void ValueTable::integrate() {
  integrals.assign(values.size(), 0);
  for (std::size_t slice = 1; slice < grid.times.size(); ++slice) {
    const double h = grid.times[slice] - grid.times[slice - 1];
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
  Reading reading{table, table.per_unit(left)};
  if (table.grid.kind != TimeGrid::Kind::smooth) {
    reading.add(1, table.values, table.grid.slice_above(left));
    return reading;
  }
  // Cubic Hermite interpolation.
  const auto [above, h, s] = cell_of(table.grid, left);
  const double rise = s * s * (3 - 2 * s);
  reading.add(1 - rise, table.values, above - 1)
      .add(rise, table.values, above)
      .add(h * s * (1 - s) * (1 - s), table.slopes, above - 1)
      .add(h * s * s * (s - 1), table.slopes, above);
  return reading;
}

Reading Reading::integral(const ValueTable& table, double from, double to) {
  Reading reading{table, to - from};
  if (table.grid.kind == TimeGrid::Kind::none) return reading.add(to - from, table.values, 0);
  const auto add_cell = [&](std::size_t above, const std::array<double, 4>& weights) {
    reading.add(weights[0], table.values, above - 1)
        .add(weights[1], table.values, above)
        .add(weights[2], table.slopes, above - 1)
        .add(weights[3], table.slopes, above);
  };
  const Cell low = cell_of(table.grid, from);
  const Cell high = cell_of(table.grid, to);
  std::array<double, 4> to_low = integrals_of_cubics(low);
  const std::array<double, 4> to_high = integrals_of_cubics(high);
  for (std::size_t i = 0; i < 4; ++i)
    to_low[i] = (low.above == high.above ? to_high[i] : 0) - to_low[i];
  add_cell(low.above, to_low);
  if (low.above == high.above) return reading;
  add_cell(high.above, to_high);
  return reading.add(1, table.integrals, high.above - 1).add(-1, table.integrals, low.above - 1);
}

Reading Reading::across(const ValueTable& table, std::size_t slice_above) {
  const auto& times = table.grid.times;
  return Reading{table, table.per_unit((times[slice_above - 1] + times[slice_above]) / 2)}
      .add(0.5, table.values, slice_above - 1)
      .add(0.5, table.values, slice_above);
}

std::vector<ValueTable> cycle_phases(const ValueTable& long_run, std::span<const StateId> ends) {
  std::vector<ValueTable> phases(2, long_run);
  phases[0].grid = {TimeGrid::Kind::steps, 1};
  for (const StateId state : ends) phases[1].make_final(state, 0);
  return phases;
}

const ValueTable& first_lasting(std::span<const ValueTable> phases) {
  return *std::ranges::find_if(phases,
                               [](const ValueTable& phase) { return phase.grid.length > 0; });
}

Reading on_entry(std::span<const ValueTable> phases) {
  const ValueTable& phase = first_lasting(phases);
  return Reading::at(phase, phase.grid.length);
}

}  // namespace zerovar::detail
