#include "linear/krylov.hpp"

#include <Eigen/IterativeLinearSolvers>

#include <cmath>
#include <functional>

namespace zerovar::detail {
namespace {

/// The entries whose column and row are in that relation. Sized exactly, for it may be large.
template <class Relation>
SparseMatrix scaled_part(const SparseMatrix& matrix, const Vector& units, Relation is_kept) {
  Eigen::Index count = 0;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    for (SparseMatrix::InnerIterator entry{matrix, i}; entry; ++entry)
      count += is_kept(entry.col(), i) ? 1 : 0;
  }
  SparseMatrix part{matrix.rows(), matrix.cols()};
  part.reserve(count);
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    part.startVec(i);
    for (SparseMatrix::InnerIterator entry{matrix, i}; entry; ++entry) {
      if (is_kept(entry.col(), i))
        part.insertBack(i, entry.col()) = entry.value() * units[entry.col()] / units[i];
    }
  }
  part.finalize();
  return part;
}

/// I - C between the two halves of a symmetric Gauss-Seidel preconditioner, (I - L) and (I - U).
/// Their sum is I + (I - C), so a product takes one pass over C (Eisenstat 1981).
class SplitSystem {
 public:
  /// C is `coupling` with each unknown in units of its entry of `units`.
  SplitSystem(const SparseMatrix& coupling, const Vector& units, Budget& budget)
      : lower_(scaled_part(coupling, units, std::less{})),
        upper_(scaled_part(coupling, units, std::greater{})),
        budget_(&budget) {}

  /// (I - C) x.
  [[nodiscard]] Vector times(const Vector& x) const { return x - lower_ * x - upper_ * x; }

  /// Solves (I - C) x = right_side. Zero if that breaks down.
  [[nodiscard]] Vector solve(Vector right_side, double tolerance) const {
    sweep_down(right_side);
    Vector x = Vector::Zero(cols());
    Eigen::Index most_iterations = 1000;
    Eigen::internal::bicgstab(*this, right_side, x, Eigen::IdentityPreconditioner{},
                              most_iterations, tolerance);
    sweep_up(x);
    return x.allFinite() ? x : Vector::Zero(cols());
  }

  // What Eigen asks of a matrix.
  [[nodiscard]] Eigen::Index cols() const { return lower_.cols(); }
  Vector operator*(const Vector& v) const {
    budget_->spend(2 * static_cast<double>(lower_.nonZeros() + upper_.nonZeros() + 8 * cols()));
    Vector up = v;
    sweep_up(up);
    Vector down = v - up;
    sweep_down(down);
    return down += up;
  }

 private:
  void sweep_down(Vector& x) const {
    for (Eigen::Index i = 0; i < x.size(); ++i) x[i] += row_times(lower_, i, x);
  }
  void sweep_up(Vector& x) const {
    for (Eigen::Index i = x.size() - 1; i >= 0; --i) x[i] += row_times(upper_, i, x);
  }

  SparseMatrix lower_;
  SparseMatrix upper_;
  Budget* budget_;
};

/// x = source + coupling x, with no negative entry in any of them.
class FixedPoint {
 public:
  FixedPoint(const TransientChain& chain, const Vector& right_side, Direction direction) {
    const Vector holding = chain.departure_rates().cwiseInverse();
    if (direction == Direction::forward) {
      coupling_ = chain.rates.transpose();
    } else {
      coupling_ = chain.rates;
    }
    for (Eigen::Index i = 0; i < coupling_.rows(); ++i) coupling_.row(i) *= holding[i];
    source_ = holding.cwiseProduct(right_side).cwiseMax(kTiny);
  }

  /// Gauss-Seidel sweeps, which add only positive numbers and so mend the small entries.
  void sweep(Vector& x, int times, Budget& budget) const {
    const auto relax = [&](Eigen::Index i) { x[i] = source_[i] + row_times(coupling_, i, x); };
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
  [[nodiscard]] SplitSystem scaled(const Vector& x, Budget& budget) const {
    budget.spend(30 * static_cast<double>(coupling_.nonZeros()));
    return {coupling_, x, budget};
  }

 private:
  SparseMatrix coupling_;
  Vector source_;
};

/// A bound on the maximum norm of the inverse. Any positive w with matrix w >= m > 0 shows that the
/// inverse has no negative entry, and that its row sums are at most w / m.
double bound_inverse(const SplitSystem& matrix) {
  const Vector ones = Vector::Ones(matrix.cols());
  Vector w = Vector::Zero(matrix.cols());
  for (int attempt = 0; attempt < 3; ++attempt) {
    w += matrix.solve(ones - matrix.times(w), 0.1 / ones.norm());
    const double least = matrix.times(w).minCoeff();
    if (least > 0.1 && w.minCoeff() > 0) return w.maxCoeff() / least;
  }
  return kInfinity;
}

}  // namespace

Bounded solve_by_krylov(const TransientChain& chain, const Vector& right_side, Direction direction,
                        bool is_rough, Budget& budget) {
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
    const double tolerance = is_rough ? 1e-4 : std::max(1e-7, 0.01 * kSmallResidual / largest);
    const Vector correction = equations.scaled(x, budget).solve(residual, tolerance);
    x.array() *= (1 + correction.array()).abs().max(kDeepestCut);
    equations.sweep(x, 2, budget);
    if (is_rough && x.allFinite()) return {x};
  }

  const double cancellation =
      chain.departure_sizes().cwiseQuotient(chain.departure_rates()).maxCoeff();
  const double residual = equations.relative_residual(x).lpNorm<Eigen::Infinity>() +
                          (longest_sum(chain.rates) + 4) * kEpsilon * cancellation;
  const double error =
      x.allFinite() ? residual * bound_inverse(equations.scaled(x, budget)) : kInfinity;
  return {x, error};
}

}  // namespace zerovar::detail
