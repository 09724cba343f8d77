// A population chain read at real-valued states. Between whole numbers a guard fades linearly.
#pragma once

#include <Eigen/Core>

#include <span>
#include <vector>

#include "approximation/value_table.hpp"
#include "budget.hpp"
#include "chain/jump_list.hpp"
#include "expression/program.hpp"
#include "fluid/ode.hpp"

namespace zerovar::detail {

using Matrix = Eigen::MatrixXd;

/// Functions of the state, and their derivatives by differences over one unit. Those are exact for
/// mass action, and smooth a kink over the width of a jump.
class JumpField {
 public:
  JumpField(const Chain& chain, std::span<const Expression> functions, Budget& budget);

  [[nodiscard]] Vector values(const Vector& x) { return at(inside(x, 0)); }
  /// A row for each function.
  [[nodiscard]] Matrix gradients(const Vector& x);
  /// Of the sum of the functions with these weights.
  [[nodiscard]] Matrix hessian(const Vector& x, const Vector& weights);

 private:
  /// The nearest point that is `margin` inside the variables' ranges.
  [[nodiscard]] Vector inside(const Vector& x, double margin) const;
  /// A column for each column of `points`.
  Matrix at(const Matrix& points);
  void find_curvatures(const Vector& x);

  Program program_;
  std::vector<Lanes<double>> registers_;
  Vector lowest_;
  Vector highest_;
  Budget* budget_;
  // The second derivatives at the last point, a column for each pair of variables.
  Vector curved_at_;
  Matrix curvatures_;
};

struct MeanField {
  MeanField(const Chain& chain, std::span<const Jump> jumps, Budget& budget);

  [[nodiscard]] Vector velocity(const Vector& x) { return shifts * rates.values(x); }

  Vector start;
  Matrix shifts;  // A column for each jump.
  JumpField rates;
};

/// A function of the time left, linear between the slices of a smooth grid.
struct Trajectory {
  const TimeGrid* grid;
  std::vector<Vector> slices;

  [[nodiscard]] Vector at(double left) const;
};

/// From `start` with all the time left. `velocity` is given the time left.
Trajectory follow_forward(const TimeGrid& grid, const Vector& start, const Derivative& velocity);

/// One entry of each slice, to be read by slice_above().
Expression entry_of(std::span<const Vector> slices, Eigen::Index entry, const Expression& slice);

}  // namespace zerovar::detail
