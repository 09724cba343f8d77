// The walk's equation, asked of a spline at a few points in each cell. There are more points than
// coefficients, so it is met by least squares.
#pragma once

#include <Eigen/Dense>

#include <vector>

#include "walk/spline_space.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {

struct Collocation {
  Collocation(const std::vector<double>& mesh, const ProblemData& problem, Budget& budget);

  SplineSpace space;
  std::vector<double> points;  // The first is 0.
  // A row for each point, and a column for each spline.
  Eigen::MatrixXd values;
  Eigen::MatrixXd means;    // After a step.
  Eigen::VectorXd factors;  // The discount, or 0 where paths end.
  Eigen::VectorXd goes_on;  // 0 where they end, and else 1.
  Eigen::VectorXd pays;

  [[nodiscard]] Eigen::MatrixXd equation() const { return values - factors.asDiagonal() * means; }
};

/// Weights under which a residual counts relative to u, and ever less where paths no longer matter.
/// `log_worth` is the size of u at each of the prospect's points.
Eigen::VectorXd weights_of_points(const Collocation& system, const Prospect& prospect,
                                  const std::vector<double>& log_worth);

class LeastSquares {
 public:
  /// `is_sparse` says that there may be too few distinct points, as on a lattice. The smoothest of
  /// the solutions is then taken.
  LeastSquares(const Eigen::MatrixXd& matrix, Eigen::VectorXd weights, bool is_sparse,
               Budget& budget);

  [[nodiscard]] Eigen::MatrixXd solve(const Eigen::MatrixXd& right) const;

 private:
  Eigen::VectorXd weights_;
  Eigen::VectorXd scales_;  // Of the columns.
  Eigen::HouseholderQR<Eigen::MatrixXd> factors_;
};

}  // namespace zerovar::detail
