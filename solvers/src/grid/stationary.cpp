#include "grid/stationary.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseLU>

#include <cmath>
#include <utility>

namespace zerovar::detail {
namespace {

using GridMatrix = Eigen::SparseMatrix<double>;

/// Each row is divided by its diagonal.
class GridEquations {
 public:
  GridEquations(const Stencil& stencil, const Grid& grid, std::optional<std::size_t> anchor)
      : right_(static_cast<Eigen::Index>(grid.size())), anchor_(anchor) {
    for (std::size_t node = 0; node < grid.size(); ++node) add_row(stencil, grid, node);
  }

  [[nodiscard]] GridMatrix matrix() const {
    GridMatrix matrix(right_.size(), right_.size());
    matrix.setFromTriplets(entries_.begin(), entries_.end());
    return matrix;
  }
  [[nodiscard]] const Eigen::VectorXd& right() const { return right_; }

 private:
  void add_row(const Stencil& stencil, const Grid& grid, std::size_t node) {
    double own = 0;
    for (const Stencil::Line& line : stencil.lines) own += line.own[node];
    const auto row = static_cast<int>(node);
    const auto add = [&](std::size_t column, double weight) {
      if (weight != 0 && column != anchor_)
        entries_.emplace_back(row, static_cast<int>(column), weight / own);
    };
    if (own == 0) {  // No path leaves it.
      entries_.emplace_back(row, row, 1);
      right_[row] = stencil.is_stop[node] ? stencil.exits[node] : 0;
      return;
    }
    right_[row] = -stencil.source[node] / own;
    add(node, own);
    for (std::size_t k = 0; k < stencil.lines.size(); ++k) {
      add(node - grid.stride(k), stencil.lines[k].lower[node]);
      add(node + grid.stride(k), stencil.lines[k].upper[node]);
    }
    for (const auto& [strides, weight] : stencil.planes) {
      const auto [a, b] = strides;
      add(node + a + b, weight[node]);
      add(node - a - b, weight[node]);
      add(node + a - b, -weight[node]);
      add(node - a + b, -weight[node]);
    }
    // The average is unknown in the anchor's place.
    if (anchor_) entries_.emplace_back(row, static_cast<int>(*anchor_), -1 / own);
  }

  std::vector<Eigen::Triplet<double>> entries_;
  Eigen::VectorXd right_;
  std::optional<std::size_t> anchor_;
};

Eigen::VectorXd by_elimination(const GridEquations& equations) {
  Eigen::SparseLU<GridMatrix> factors;
  // With pivots from the diagonal, tiny values keep their relative accuracy.
  factors.setPivotThreshold(1e-6);
  factors.compute(equations.matrix());
  if (factors.info() != Eigen::Success) throw SolverFailure{"its equations have no solution"};
  return factors.solve(equations.right());
}

Eigen::VectorXd by_iteration(const GridEquations& equations, Budget& budget) {
  constexpr int kRounds = 20;
  constexpr Eigen::Index kIterations = 200;
  const GridMatrix matrix = equations.matrix();
  Eigen::BiCGSTAB<GridMatrix, Eigen::IdentityPreconditioner> solver{matrix};
  solver.setTolerance(1e-12).setMaxIterations(kIterations);
  Eigen::VectorXd solution = Eigen::VectorXd::Zero(matrix.rows());
  for (int round = 0; round < kRounds; ++round) {
    solution = solver.solveWithGuess(equations.right(), solution).eval();
    budget.spend(4 * static_cast<double>(solver.iterations() * matrix.nonZeros()));
    if (solver.info() == Eigen::Success) return solution;
  }
  throw SolverFailure{"its iteration does not converge"};
}

}  // namespace

Stationary solve_stationary(const Stencil& stencil, const Grid& grid,
                            std::optional<std::size_t> anchor, Budget& budget) {
  const auto size = static_cast<double>(grid.size());
  // In three dimensions the factors fill in.
  const bool is_direct = grid.axes.size() < 3 || size < 4000;
  const double band = std::pow(size, 1 - 1 / static_cast<double>(grid.axes.size()));
  budget.spend(size * (1000 + (is_direct ? 50 * band : 0)));
  const GridEquations equations{stencil, grid, anchor};
  const Eigen::VectorXd values =
      is_direct ? by_elimination(equations) : by_iteration(equations, budget);
  Stationary solution{{values.begin(), values.end()}};
  if (anchor) solution.average = std::exchange(solution.u[*anchor], 0);
  return solution;
}

}  // namespace zerovar::detail
