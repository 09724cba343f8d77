// Quintic splines on a mesh. They are four times differentiable but at a break, where they may
// jump.
#pragma once

#include <Eigen/SparseCore>

#include <vector>

#include "problem_data.hpp"
#include "walk/piecewise.hpp"

namespace zerovar::detail {

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

class SplineSpace {
 public:
  SplineSpace(const std::vector<double>& mesh, const ProblemData& problem);

  [[nodiscard]] Eigen::Index size() const { return to_pieces_.cols(); }
  /// The function 0, with the mesh's pieces.
  [[nodiscard]] const Piecewise& pieces() const { return pieces_; }
  /// From a spline's coefficients to those of all its pieces, one piece after another.
  [[nodiscard]] const SparseRows& to_pieces() const { return to_pieces_; }
  [[nodiscard]] Piecewise function(const Eigen::VectorXd& coefficients) const;

 private:
  Piecewise pieces_;
  SparseRows to_pieces_;
};

Piecewise zero_on(const std::vector<double>& mesh, std::vector<double> kinks);

}  // namespace zerovar::detail
