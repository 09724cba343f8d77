#include "linear/krylov.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <cmath>

namespace zerovar::detail {
namespace {

/// Symmetric Gauss-Seidel for a matrix with a unit diagonal, in the form that Eigen asks for.
class GaussSeidel {
 public:
  void attach(const SparseMatrix& matrix, Budget& budget) {
    matrix_ = &matrix;
    budget_ = &budget;
  }

  template <class Matrix>
  GaussSeidel& compute(const Matrix& /*attached*/) {
    return *this;
  }
  static Eigen::ComputationInfo info() { return Eigen::Success; }

  [[nodiscard]] Vector solve(Vector x) const {
    // Pays for the half step of BiCGSTAB that this belongs to.
    budget_->spend(4 * static_cast<double>(matrix_->nonZeros() + 2 * x.size()));
    matrix_->triangularView<Eigen::UnitLower>().solveInPlace(x);
    matrix_->triangularView<Eigen::UnitUpper>().solveInPlace(x);
    return x;
  }

 private:
  const SparseMatrix* matrix_ = nullptr;
  Budget* budget_ = nullptr;
};

Vector bicgstab(const SparseMatrix& matrix, const Vector& right_side, double tolerance,
                Budget& budget) {
  Eigen::BiCGSTAB<SparseMatrix, GaussSeidel> solver;
  solver.preconditioner().attach(matrix, budget);
  solver.setTolerance(tolerance).setMaxIterations(1000).compute(matrix);
  const Vector solution = solver.solve(right_side);
  return solution.allFinite() ? solution : Vector::Zero(solution.size());
}

/// x = source + coupling x, with no negative entry in any of them.
class FixedPoint {
 public:
  FixedPoint(const TransientChain& chain, const Vector& right_side, Direction direction) {
    const Vector holding = chain.departure_rates().cwiseInverse();
    coupling_ =
        direction == Direction::forward ? SparseMatrix{chain.rates.transpose()} : chain.rates;
    coupling_ = holding.asDiagonal() * coupling_;
    source_ = holding.cwiseProduct(right_side).cwiseMax(kTiny);
  }

  /// Gauss-Seidel sweeps, which add only positive numbers and so mend the small entries.
  void sweep(Vector& x, int times, Budget& budget) const {
    const auto relax = [&](Eigen::Index i) { x[i] = source_[i] + coupling_.row(i).dot(x); };
    for (int time = 0; time < times; ++time) {
      budget.spend(4 * static_cast<double>(coupling_.nonZeros() + x.size()));
      for (Eigen::Index i = 0; i < x.size(); ++i) relax(i);
      for (Eigen::Index i = x.size() - 1; i >= 0; --i) relax(i);
    }
  }

  // The solution is x (1 + z), where scaled(x) z = relative_residual(x).
  [[nodiscard]] Vector relative_residual(const Vector& x) const {
    return (source_ + coupling_ * x).cwiseQuotient(x).array() - 1;
  }
  [[nodiscard]] SparseMatrix scaled(const Vector& x) const {
    SparseMatrix identity{x.size(), x.size()};
    identity.setIdentity();
    return identity - SparseMatrix{x.cwiseInverse().asDiagonal() * coupling_ * x.asDiagonal()};
  }

 private:
  SparseMatrix coupling_;
  Vector source_;
};

/// A bound on the maximum norm of the inverse. Any positive w with matrix w >= m > 0 shows that the
/// inverse has no negative entry, and that its row sums are at most w / m.
double bound_inverse(const SparseMatrix& matrix, Budget& budget) {
  const Vector ones = Vector::Ones(matrix.rows());
  Vector w = Vector::Zero(matrix.rows());
  for (int attempt = 0; attempt < 3; ++attempt) {
    w += bicgstab(matrix, ones - matrix * w, 0.3 / ones.norm(), budget);
    const double least = (matrix * w).minCoeff();
    if (least > 0.1 && w.minCoeff() > 0) return w.maxCoeff() / least;
  }
  return kInfinity;
}

}  // namespace

Bounded solve_by_krylov(const TransientChain& chain, const Vector& right_side, Direction direction,
                        Budget& budget) {
  constexpr int kMostRounds = 24;
  constexpr double kSmallResidual = 1e-13;
  constexpr double kDeepestCut = 1e-6;  // Of an entry in one round; it has to stay positive.

  const FixedPoint equations{chain, right_side, direction};
  Vector x = Vector::Zero(chain.size());
  equations.sweep(x, 16, budget);
  for (int round = 0; round < kMostRounds; ++round) {
    const Vector residual = equations.relative_residual(x);
    const double largest = residual.lpNorm<Eigen::Infinity>();
    if (!(largest > kSmallResidual)) break;
    const double tolerance = std::max(1e-7, 0.01 * kSmallResidual / largest);
    const Vector correction = bicgstab(equations.scaled(x), residual, tolerance, budget);
    x.array() *= (1 + correction.array()).abs().max(kDeepestCut);
    equations.sweep(x, 2, budget);
  }

  const double cancellation =
      chain.departure_sizes().cwiseQuotient(chain.departure_rates()).maxCoeff();
  const double residual = equations.relative_residual(x).lpNorm<Eigen::Infinity>() +
                          (longest_sum(chain.rates) + 4) * kEpsilon * cancellation;
  const double error =
      x.allFinite() ? residual * bound_inverse(equations.scaled(x), budget) : kInfinity;
  return {x, error};
}

}  // namespace zerovar::detail
