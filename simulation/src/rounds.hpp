// Samples in rounds, and decides between them whether to stop.
#pragma once

#include <zerovar/models/approximation.hpp>
#include <zerovar/simulation/result.hpp>

#include "run.hpp"

namespace zerovar::detail {

/// `u` is null for the plain method.
Result simulate(const Problem& problem, Method method, const Approximation* u, Run& run);

struct Forecast {
  /// That simulate() would take. Infinite if the pilot cannot tell, or the method does not apply.
  double work = kInfinity;
  double estimate = 0;
};

/// From a pilot of about `budget` work at most.
Forecast forecast(const Problem& problem, Method method, const Approximation* u, Run& run,
                  double budget);

}  // namespace zerovar::detail
