#pragma once

#include <functional>
#include <span>
#include <vector>

#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// The derivative of y at a time.
using Derivative = std::function<Vector(double time, const Vector& y)>;

/// The solution at each of the rising `times`, from `start` at the first. It is by Dormand and
/// Prince's explicit pair and, from where that stalls on a stiff system, by CVODE's backward
/// differences. Throws SolverFailure if it blows up.
std::vector<Vector> integrate(const Derivative& derivative, const Vector& start,
                              std::span<const double> times);

}  // namespace zerovar::detail
