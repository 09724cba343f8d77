// The variables in which a diffusion is stepped and solved. One whose every term has it as a factor
// gives way to its logarithm, in which geometric Brownian motion steps exactly.
#pragma once

#include "diffusion/diffusion.hpp"

namespace zerovar::detail {

/// From the equations as they were written. It also finds their natural edges.
Diffusion in_coordinates(Diffusion written);

/// From an expression in the variables that were written.
Expression in_coordinates(const Expression& written, const Diffusion& diffusion);

}  // namespace zerovar::detail
