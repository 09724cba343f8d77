// The bound of Awad, Glynn and Rubinstein (2013, Theorem 6) on the second moment of a diffusion's
// importance estimator. Their second inequality is printed with the Hessian of v1; it takes v2's.
#pragma once

#include <optional>

#include "approximation/approximation_data.hpp"
#include "approximation/pilot.hpp"

namespace zerovar::detail {

struct LyapunovTerms {
  Expression running;
  Expression discount;
  Quantity steering;
};

/// The left sides of the two inequalities, which must not be positive outside the stop set.
Expression first_lyapunov_side(const LyapunovTerms& terms, const Quantity& v1);
Expression second_lyapunov_side(const LyapunovTerms& terms, const Expression& v1,
                                const Quantity& v2);

/// Steering by w = u + c estimates the answer plus c. This bounds the second moment of that, with
/// functions near the c1 w and c2 w^2 of their Remark 10, and the least constants that satisfy the
/// inequalities at the visits. Nothing if none do.
std::optional<double> second_moment_bound(const ApproximationData& u, const Visits& visits);

}  // namespace zerovar::detail
