#include "grid/regression.hpp"

#include <Eigen/LU>

namespace zerovar::detail {

std::vector<double> least_squares(std::span<const std::vector<double>> columns,
                                  std::span<const double> target) {
  const auto size = std::ssize(columns);
  Eigen::MatrixXd rows(size + 1, std::ssize(target));
  for (Eigen::Index j = 0; j < rows.cols(); ++j) {
    for (Eigen::Index i = 0; i < size; ++i) rows(i, j) = columns[i][j];
    rows(size, j) = target[j];
    if (!rows.col(j).allFinite()) rows.col(j).setZero();
  }
  const Eigen::MatrixXd sums = rows * rows.transpose();
  Eigen::MatrixXd matrix = sums.topLeftCorner(size, size);
  // Columns may repeat each other, or be 0.
  matrix.diagonal() = matrix.diagonal().array() * (1 + 1e-11) + 1e-200;
  const Eigen::VectorXd solution = matrix.partialPivLu().solve(sums.col(size).head(size));
  return {solution.begin(), solution.end()};
}

}  // namespace zerovar::detail
