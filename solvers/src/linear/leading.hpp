// The Perron-Frobenius eigenvector, by inverse iteration with the shift of Noda (1971). Importance
// sampling divides by its entries, which can differ by hundreds of orders of magnitude, and an
// Arnoldi method would leave the small ones as noise. Here each step solves the equations of a
// transient chain, so every entry keeps its digits; nor does a period matter.
#pragma once

#include "budget.hpp"
#include "expression/range.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// A matrix with no negative entry off its diagonal.
struct Kernel {
  SparseMatrix off_diagonal;
  Vector diagonal;
  std::vector<Eigen::Index> starts;  // As in TransientChain.
};

struct Leading {
  Vector right;  // Positive, with a largest entry of 1.
  /// Holds the leading eigenvalue (Collatz and Wielandt). It is wide if no eigenvector for that is
  /// positive, which takes a reducible matrix; its high end is close all the same.
  Range value;
};

/// Errors are judged against the eigenvalue, or against `scale` if that is larger.
Leading find_leading(const Kernel& kernel, double scale, Budget& budget);

/// Positive and nearly an eigenvector, whatever the matrix: (shift - kernel)^-1 applied to ones,
/// with a largest entry of 1. The shift must exceed the leading eigenvalue.
Vector resolvent(const Kernel& kernel, double shift, Budget& budget);

/// The left eigenvector times the right one, entry by entry, which sums to 1. It is where paths
/// spend their time under the new measure, over a span of 1 / gap from the state `start`.
Vector tilted_occupation(const Kernel& kernel, const Vector& right, Eigen::Index start, double gap,
                         Budget& budget);

}  // namespace zerovar::detail
