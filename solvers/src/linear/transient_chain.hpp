#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <algorithm>
#include <limits>
#include <vector>

namespace zerovar::detail {

using Vector = Eigen::VectorXd;
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

/// Positive masses are kept at least this large. They then never underflow, so that a zero proves
/// a state unreachable, and arithmetic never slows down on subnormal numbers.
inline constexpr double kTiny = 1e-290;
/// Bounds the mass that this adds.
inline constexpr double kUnresolved = 1e-250;

inline double keep_positive(double mass) { return std::max(mass, kTiny); }

/// Some states of a chain, which paths leave sooner or later. The generator's diagonal is never
/// stored: recovering a small `leave` from it would cancel all its digits.
struct TransientChain {
  SparseMatrix rates;  // Among these states; the diagonal is empty.
  Vector leave;        // To all other states, plus the discount rate, which may be negative.
  /// Where each strongly connected component starts, and then the size. Jumps between components
  /// go to lower indices.
  std::vector<Eigen::Index> starts{};
  // Where weights grow, `leave` and the rates can cancel, so their sum is given too. Both are empty
  // if no weight grows.
  Vector departure{};
  Vector cancelled{};  // Taken from the departure rate; positive in just the states that grow.

  [[nodiscard]] Eigen::Index size() const { return leave.size(); }
  [[nodiscard]] double entries() const { return static_cast<double>(rates.nonZeros() + size()); }
  [[nodiscard]] bool grows() const { return (cancelled.array() > 0).any(); }
  /// Minus the generator's diagonal.
  [[nodiscard]] Vector departure_rates() const {
    return departure.size() > 0 ? departure : leave + rates * Vector::Ones(size());
  }
  /// The sum of the sizes of its terms.
  [[nodiscard]] Vector departure_sizes() const {
    return departure.size() > 0 ? departure + 2 * cancelled : departure_rates();
  }
};

/// A vector, and a bound on the relative error of each of its entries, however small.
struct Bounded {
  Vector x;
  double relative_error = 0;
};

/// With A the generator: the time spent in each state solves x A = -source, forward, and the reward
/// until leaving solves A x = -reward, backward.
enum class Direction : bool { forward, backward };

inline double row_times(const SparseMatrix& matrix, Eigen::Index row, const Vector& vector) {
  double sum = 0;
  for (SparseMatrix::InnerIterator entry{matrix, row}; entry; ++entry)
    sum += entry.value() * vector[entry.col()];
  return sum;
}

/// The longest sum in a product with the matrix or its transpose, for bounds on rounding.
inline double longest_sum(const SparseMatrix& matrix) {
  Eigen::ArrayXd counts = Eigen::ArrayXd::Ones(matrix.rows());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    for (SparseMatrix::InnerIterator entry{matrix, i}; entry; ++entry) {
      ++counts[i];
      ++counts[entry.col()];
    }
  }
  return counts.maxCoeff();
}

}  // namespace zerovar::detail
