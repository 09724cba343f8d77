// u between the nodes: a cubic B-spline with the nodes' values as its coefficients. At a node its
// derivatives are the stencil's own differences, and it is positive wherever the values are.
#pragma once

#include <vector>

#include "grid/stencil.hpp"

namespace zerovar::detail {

/// The times of a spline's slices, which crowd toward the horizon. In the root of the time left it
/// is a quadratic B-spline. Slice j lies j (j + 1) / cells^2 of the way back, so that it is exact
/// for a u that is linear in time.
struct Slices {
  double horizon = 0;
  std::size_t cells = 0;  // 0 if u does not depend on the time.

  /// For j from 0 to `cells`. The last is below 0.
  [[nodiscard]] double time(std::size_t j) const {
    return horizon * (1 - static_cast<double>(j * (j + 1)) / static_cast<double>(cells * cells));
  }
};

class SplineMaker {
 public:
  SplineMaker(const Grid& grid, Slices slices);

  /// The slices in order. Values in the stop set give way to those that continue u smoothly.
  void add(std::vector<double> values, const Stencil& stencil);

  /// Throws SolverFailure if a value is not finite.
  Quantity finish(std::span<const Coordinate> coordinates, const Expression& time) &&;

 private:
  void pad(std::span<double> slice, std::size_t axis) const;

  const Grid* grid_;
  Grid padded_;
  Slices slices_;
  std::vector<double> coefficients_;
};

}  // namespace zerovar::detail
