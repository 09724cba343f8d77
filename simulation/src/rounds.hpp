// Samples in rounds, and decides between them whether to stop.
#pragma once

#include <zerovar/models/approximation.hpp>
#include <zerovar/simulation/result.hpp>

#include "run.hpp"

namespace zerovar::detail {

/// `u` is null for the plain method.
Result simulate(const Problem& problem, Method method, const Approximation* u, Run& run);

/// The work that simulate() would take, judged from a pilot of about `budget` at most. Infinite if
/// the pilot cannot tell, or the method does not apply.
double forecast_work(const Problem& problem, Method method, const Approximation* u, Run& run,
                     double budget);

}  // namespace zerovar::detail
