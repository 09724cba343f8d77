#include "grid/spline.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "budget.hpp"
#include "grid/continuation.hpp"

namespace zerovar::detail {
namespace {

/// Nodes beyond each end. Three equal coefficients leave a spline level, with no kink.
constexpr std::size_t kPadding = 2;

/// `inner` are the values from the end inward.
double padded_value(AxisEnd beyond, const std::array<double, 4>& inner, std::size_t distance) {
  if (beyond == AxisEnd::level) return inner[0];
  if (beyond == AxisEnd::zero) return 0;
  if (beyond == AxisEnd::reflection) return inner.at(distance);
  return 4 * (inner[0] + inner[2]) - 6 * inner[1] - inner[3];
}

/// The coefficients along one axis that a point takes, and their weights.
struct SplineSpan {
  Expression first;
  std::vector<Expression> weights;
  double stride;
};

SplineSpan cubic_span(const Expression& position, double stride) {
  const Expression cell = Expression::apply(Op::floor, {position});
  const Expression a = position - cell;
  const Expression b = 1 - a;
  const auto inner = [](const Expression& x) {
    return add_product(2.0 / 3, x * x, add_product(-1, 0.5, x));
  };
  return {cell + (kPadding - 1),
          {b * b * b * (1.0 / 6), inner(a), inner(b), a * a * a * (1.0 / 6)},
          stride};
}

SplineSpan quadratic_span(const Expression& position, double cells, double stride) {
  const Expression cell = minimum(Expression::apply(Op::floor, {position}), cells - 1);
  const Expression a = position - cell;
  const Expression b = 1 - a;
  return {cell, {0.5 * b * b, add_product(0.5, a, b), 0.5 * a * a}, stride};
}

Expression weighted_sum(std::span<const SplineSpan> spans,
                        const std::shared_ptr<const LookupArray>& array, const Expression& first,
                        double offset) {
  if (spans.empty()) return Expression::lookup(array, first + offset);
  Expression total = 0;
  for (const Expression& weight : spans.front().weights) {
    total = add_product(total, weight, weighted_sum(spans.subspan(1), array, first, offset));
    offset += spans.front().stride;
  }
  return total;
}

}  // namespace

SplineMaker::SplineMaker(const Grid& grid, Slices slices)
    : grid_(&grid), padded_(grid), slices_(slices) {
  for (GridAxis& axis : padded_.axes) axis.size += 2 * kPadding;
  coefficients_.reserve((slices.cells + 2) * padded_.size());
}

void SplineMaker::add(std::vector<double> values, const Stencil& stencil) {
  continue_into_stop_set(values, stencil, *grid_);
  std::vector<double> slice(padded_.size());
  const std::size_t row = grid_->axes.front().size;
  for (std::size_t node = 0; node < values.size(); node += row) {
    std::size_t target = 0;
    for (std::size_t k = 0; k < grid_->axes.size(); ++k)
      target += (grid_->place(node, k) + kPadding) * padded_.stride(k);
    std::copy_n(&values[node], row, &slice[target]);
  }
  for (std::size_t k = 0; k < grid_->axes.size(); ++k) pad(slice, k);
  // The first slice is its own mirror image.
  const int copies = coefficients_.empty() && slices_.cells > 0 ? 2 : 1;
  for (int copy = 0; copy < copies; ++copy)
    coefficients_.insert(coefficients_.end(), slice.begin(), slice.end());
}

void SplineMaker::pad(std::span<double> slice, std::size_t axis) const {
  const GridAxis& ends = padded_.axes[axis];
  const std::size_t stride = padded_.stride(axis);
  for (std::size_t block = 0; block < slice.size(); block += stride * ends.size) {
    for (std::size_t line = block; line < block + stride; ++line) {
      const std::size_t low = line + kPadding * stride;
      const std::size_t high = line + (ends.size - 1 - kPadding) * stride;
      for (std::size_t distance = 1; distance <= kPadding; ++distance) {
        slice[low - distance * stride] = padded_value(
            ends.low,
            {slice[low], slice[low + stride], slice[low + 2 * stride], slice[low + 3 * stride]},
            distance);
        slice[high + distance * stride] = padded_value(
            ends.high,
            {slice[high], slice[high - stride], slice[high - 2 * stride], slice[high - 3 * stride]},
            distance);
      }
    }
  }
}

Quantity SplineMaker::finish(std::span<const Coordinate> coordinates, const Expression& time) && {
  if (!std::ranges::all_of(coefficients_, [](double value) { return std::isfinite(value); }))
    throw SolverFailure{"its values are not finite"};
  std::map<std::size_t, Quantity> positions;
  std::vector<SplineSpan> spans;
  for (std::size_t k = 0; k < coordinates.size(); ++k) {
    positions.emplace(k, grid_->axes[k].position_of(coordinates[k].quantity));
    spans.push_back(cubic_span(Expression::variable(k), static_cast<double>(padded_.stride(k))));
  }
  if (slices_.cells > 0) {
    const auto cells = static_cast<double>(slices_.cells);
    const Expression left = add_product(1, -1 / slices_.horizon, time);
    const Expression root = square_root(maximum(left, 1e-16));
    positions.emplace(
        spans.size(),
        Quantity{cells * root, {less(0, left) * (-0.5 * cells / slices_.horizon) / root}});
    spans.push_back(quadratic_span(Expression::variable(spans.size()), cells,
                                   static_cast<double>(padded_.size())));
  }
  Expression first = 0;
  for (const SplineSpan& span : spans) first = add_product(first, span.stride, span.first);
  return compose(
      weighted_sum(spans, std::make_shared<const LookupArray>(std::move(coefficients_)), first, 0),
      positions);
}

}  // namespace zerovar::detail
