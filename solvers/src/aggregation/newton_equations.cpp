#include "aggregation/newton_equations.hpp"

#include <Eigen/LU>

#include <algorithm>
#include <cmath>

namespace zerovar::detail {

std::pair<Eigen::VectorXd, double> NewtonEquations::solve(Budget& budget) const {
  Eigen::MatrixXd penalty = mesh_->roughness();
  penalty.diagonal().array() += 1e-4;  // A constant can pass from one table to another.
  Eigen::VectorXd step;
  double change = 0;
  double size = kInfinity;  // The steepest slope of a table, or the typical one of their sum.
  for (int attempt = 0; attempt < 6 && !(size <= 1); ++attempt) {
    budget.spend(std::pow(static_cast<double>(mesh_->size()), 3) / 5);
    step = (transposed_.transpose() + std::pow(4, attempt) * penalty)
               .partialPivLu()
               .solve(right_side_);
    change = 2 * std::abs(step.dot(transposed_ * step)) / std::max(visits_, 1.0);
    size = std::max(mesh_->steepest(step), std::sqrt(change / 2));
  }
  if (!step.allFinite()) throw SolverFailure{"its corrections have no solution"};
  // A whole step overshoots, since the tables cannot follow u everywhere.
  return {step * 0.5 / std::max(size, 1.0), change};
}

}  // namespace zerovar::detail
