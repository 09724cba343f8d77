// The linear system of one step of a Correction, in the hat functions of a mesh.
#pragma once

#include <Eigen/Core>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "aggregation/pair_tables.hpp"
#include "budget.hpp"

namespace zerovar::detail {

/// Sums of hat * (hat - mean of the hats after a step), and of hat * residual.
class NewtonEquations {
 public:
  explicit NewtonEquations(const Mesh& mesh)
      : mesh_(&mesh),
        transposed_(Eigen::MatrixXd::Zero(mesh.size(), mesh.size())),
        right_side_(Eigen::VectorXd::Zero(mesh.size())),
        row_(Eigen::VectorXd::Zero(mesh.size())) {}

  /// A point is the distance and then the level on each table's other axis.
  void add_point(std::span<const std::size_t> point, double weight) {
    for (std::size_t table = 0; table + 1 < point.size(); ++table) add_point(table, point, weight);
  }

  /// The same less `weight` times `from`, which mostly cancels it.
  void add_move(std::span<const std::size_t> from, std::span<const std::size_t> to, double weight) {
    for (std::size_t table = 0; table + 1 < from.size(); ++table) {
      if (from[0] == to[0] && from[1 + table] == to[1 + table]) continue;
      add_point(table, to, weight);
      add_point(table, from, -weight);
    }
  }

  /// Ends the row of the visit to `point`.
  void test(std::span<const std::size_t> point, double weight, double residual) {
    for (std::size_t table = 0; table + 1 < point.size(); ++table) {
      mesh_->for_each_hat(table, point[0], point[1 + table], [&](Eigen::Index test, double height) {
        right_side_[test] += weight * height * residual;
        for (const Eigen::Index i : touched_) transposed_(i, test) += weight * height * row_[i];
      });
    }
    for (const Eigen::Index i : touched_) row_[i] = 0;
    touched_.clear();
    visits_ += weight;
  }

  void add(const NewtonEquations& other) {
    transposed_ += other.transposed_;
    right_side_ += other.right_side_;
    visits_ += other.visits_;
  }

  /// The step, and the mean square of its change over a jump. Knots that few visits see would be
  /// noise, so roughness is penalised, and more so until the step is gentle (Levenberg's method).
  [[nodiscard]] std::pair<Eigen::VectorXd, double> solve(Budget& budget) const;

 private:
  void add_point(std::size_t table, std::span<const std::size_t> point, double weight) {
    mesh_->for_each_hat(table, point[0], point[1 + table], [&](Eigen::Index i, double height) {
      if (row_[i] == 0) touched_.push_back(i);
      // It must not come back to zero, which stands for untouched.
      row_[i] += weight * height;
      if (row_[i] == 0) row_[i] = 1e-300;
    });
  }

  const Mesh* mesh_;
  Eigen::MatrixXd transposed_;
  Eigen::VectorXd right_side_;
  double visits_ = 0;
  Eigen::VectorXd row_;
  std::vector<Eigen::Index> touched_;
};

}  // namespace zerovar::detail
