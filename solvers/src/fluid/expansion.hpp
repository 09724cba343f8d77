// u as a Taylor polynomial around the mean-field path m(t),
//
//     u(t, x) = c + p . (x - m) + (x - m) . H (x - m) / 2.
//
// With rates a_j, shifts d_j, gains g_j = p . d_j + d_j . H d_j / 2, and J the Jacobian of the mean
// field, the coefficients solve, in the time left,
//
//     c' = f + sum of a_j d_j . H d_j / 2 - h c,
//     p' = gradient of (f + sum of a_j g_j) - h p,
//     H' = Hessian of (f + sum of a_j g_j) + J^T H + H J - h H.
//
// Without H this is the adjoint of the mean-field equation; H brings in the linear-noise terms.
#pragma once

#include "fit/terms.hpp"
#include "fluid/mean_field.hpp"

namespace zerovar::detail {

/// Without a horizon, the path is the equilibrium that the mean field comes to.
Fit expand_around_mean(const ProblemData& problem, const Generator& generator, bool is_quadratic,
                       Budget& budget);

}  // namespace zerovar::detail
