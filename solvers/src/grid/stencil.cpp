#include "grid/stencil.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {
namespace {

/// A grid reaches places where no path goes, and where a formula may have no value.
Expression finite_or_zero(const Expression& value) {
  return select(less(absolute(value), 1e200), value, 0);
}

std::vector<Expression> coefficients_in_positions(const GridFrame& frame, const Grid& grid) {
  std::vector<Expression> all{frame.discount};
  std::vector<Expression> slopes;
  std::vector<Expression> variances;
  for (std::size_t k = 0; k < frame.size(); ++k) {
    const auto [first, second] = grid.axes[k].slopes_at(Expression::variable(k));
    slopes.push_back(first);
    variances.push_back(maximum(frame.covariances[k][k], 0));
    all.push_back(first * frame.drifts[k] + 0.5 * second * variances[k]);
    all.push_back(first * first * variances[k]);
  }
  for (std::size_t k = 0; k < frame.size(); ++k) {
    for (std::size_t l = 0; l < k; ++l) {
      const Expression most = square_root(variances[k] * variances[l]);
      all.push_back(slopes[k] * slopes[l] * maximum(minimum(frame.covariances[k][l], most), -most));
    }
  }
  std::ranges::transform(all, all.begin(), finite_or_zero);
  return all;
}

struct Weights {
  double lower;
  double upper;
};

/// For neighbours at these distances, of which one is less than 1 next to the stop set (Shortley
/// and Weller 1938).
Weights weights_for(double drift, double variance, double below, double above) {
  variance = std::max({variance, drift * above, -drift * below});
  return {(variance - drift * above) / (below * (below + above)),
          (variance + drift * below) / (above * (below + above))};
}

/// At an end of an axis: the weight of the one neighbour, and the rate at which paths are lost.
std::pair<double, double> weights_at_end(AxisEnd beyond, double inward_drift, double variance) {
  const Weights usual = weights_for(inward_drift, variance, 1, 1);
  // A spline is 0 only beyond three zeros, so u is 0 at the end itself.
  if (beyond == AxisEnd::zero) return {0, usual.lower + usual.upper};
  if (beyond == AxisEnd::reflection) return {usual.lower + usual.upper, 0};
  if (beyond == AxisEnd::nothing) return {std::max(inward_drift, 0.0) + variance, 0};
  return {usual.upper, 0};
}

}  // namespace

void Stencil::apply(const Grid& grid, std::span<const double> u, std::span<double> result) const {
  const std::size_t size = u.size();
  std::ranges::copy(source, result.begin());
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const auto& [lower, own, upper] = lines[k];
    const std::size_t stride = grid.stride(k);
    for (std::size_t i = 0; i < size; ++i) result[i] += own[i] * u[i];
    for (std::size_t i = stride; i < size; ++i) result[i] += lower[i] * u[i - stride];
    for (std::size_t i = stride; i < size; ++i) result[i - stride] += upper[i - stride] * u[i];
  }
  for (const auto& [strides, weight] : planes) {
    const auto [a, b] = strides;
    for (std::size_t i = a + b; i + a + b < size; ++i)
      result[i] += weight[i] * (u[i + a + b] - u[i + a - b] - u[i - a + b] + u[i - a - b]);
  }
}

StencilMaker::StencilMaker(const GridFrame& frame, const Grid& grid)
    : grid_(&grid),
      points_(grid.points(0)),
      stop_(compile(std::array{frame.phase.until, finite_or_zero(frame.phase.exit)},
                    frame.size() + 1)),
      coefficients_(compile(coefficients_in_positions(frame, grid), frame.size() + 1)),
      running_(frame.phase.running, grid) {}

Stencil StencilMaker::at(double time) {
  const std::size_t width = grid_->axes.size() + 1;
  for (std::size_t i = width - 1; i < points_.size(); i += width) points_[i] = time;
  Columns stop = tabulate(stop_, points_, width);
  Stencil stencil;
  stencil.source = running_.at(points_);
  stencil.is_stop.assign(stop[0].begin(), stop[0].end());
  stencil.exits = std::move(stop[1]);
  find_links(stencil);

  Columns columns = tabulate(coefficients_, points_, width);
  for (std::size_t node = 0; node < stencil.source.size(); ++node) {
    if (!stencil.is_stop[node]) continue;
    stencil.source[node] = 0;
    for (std::vector<double>& column : columns) column[node] = 0;
  }
  for (std::size_t k = 0; k < grid_->axes.size(); ++k) add_line(stencil, k, columns);
  add_planes(stencil, columns);
  return stencil;
}

void StencilMaker::find_links(Stencil& stencil) const {
  constexpr int kHalvings = 20;
  const std::size_t width = grid_->axes.size() + 1;
  std::vector<double> points;
  for (std::size_t node = 0; node < stencil.is_stop.size(); ++node) {
    for (std::size_t k = 0; stencil.is_stop[node] && k < 2 * grid_->axes.size(); ++k) {
      const int side = k % 2 == 0 ? 1 : -1;
      const auto inner = grid_->neighbour(node, k / 2, -side);
      if (!inner || stencil.is_stop[*inner]) continue;
      stencil.links.push_back({*inner, k / 2, side, 1, stencil.exits[node]});
      std::copy_n(&points_[node * width], width, std::back_inserter(points));
    }
  }
  for (int halving = 1; halving <= kHalvings && !points.empty(); ++halving) {
    const double step = std::ldexp(1, -halving);
    for (std::size_t i = 0; i < stencil.links.size(); ++i) {
      const Stencil::Link& link = stencil.links[i];
      const auto place = static_cast<double>(grid_->place(link.node, link.axis));
      points[i * width + link.axis] =
          grid_->axes[link.axis].value_at(place + link.side * (link.share - step));
    }
    const Columns found = tabulate(stop_, points, width);
    for (std::size_t i = 0; i < stencil.links.size(); ++i) {
      if (found[0][i] == 0) continue;
      stencil.links[i].share -= step;
      stencil.links[i].exit = found[1][i];
    }
  }
}

void StencilMaker::add_line(Stencil& stencil, std::size_t axis, const Columns& columns) const {
  const std::size_t size = stencil.source.size();
  const std::vector<double>& drift = columns[1 + 2 * axis];
  const std::vector<double>& variance = columns[2 + 2 * axis];
  std::vector<Weights> distances(size, {1, 1});
  const auto toward = [](int side, auto& lower, auto& upper) -> auto& {
    return side > 0 ? upper : lower;
  };
  for (const Stencil::Link& link : stencil.links) {
    if (link.axis == axis)
      toward(link.side, distances[link.node].lower, distances[link.node].upper) = link.share;
  }
  const GridAxis& ends = grid_->axes[axis];
  const std::size_t stride = grid_->stride(axis);
  auto& [lower, own, upper] = stencil.lines.emplace_back();
  lower.resize(size), own.resize(size), upper.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t place = i / stride % ends.size;
    double lost = 0;
    if (place == 0) {
      std::tie(upper[i], lost) = weights_at_end(ends.low, drift[i], variance[i]);
    } else if (place + 1 == ends.size) {
      std::tie(lower[i], lost) = weights_at_end(ends.high, -drift[i], variance[i]);
    } else {
      const Weights weights =
          weights_for(drift[i], variance[i], distances[i].lower, distances[i].upper);
      lower[i] = weights.lower;
      upper[i] = weights.upper;
    }
    own[i] = -lower[i] - upper[i] - lost - (axis == 0 ? columns[0][i] : 0);
  }
  for (const Stencil::Link& link : stencil.links) {
    if (link.axis == axis)
      stencil.source[link.node] +=
          link.exit * std::exchange(toward(link.side, lower, upper)[link.node], 0);
  }
}

void StencilMaker::add_planes(Stencil& stencil, const Columns& columns) const {
  const auto is_inner = [&](std::size_t node, std::size_t axis) {
    return grid_->place(node, axis) - 1 < grid_->axes[axis].size - 2;
  };
  std::size_t column = 1 + 2 * grid_->axes.size();
  for (std::size_t k = 0; k < grid_->axes.size(); ++k) {
    for (std::size_t l = 0; l < k; ++l) {
      std::vector<double> weight = columns[column++];
      if (std::ranges::all_of(weight, [](double value) { return value == 0; })) continue;
      for (std::size_t i = 0; i < weight.size(); ++i)
        weight[i] *= is_inner(i, k) && is_inner(i, l) ? 0.25 : 0;
      stencil.planes.push_back({{grid_->stride(k), grid_->stride(l)}, std::move(weight)});
    }
  }
}

}  // namespace zerovar::detail
