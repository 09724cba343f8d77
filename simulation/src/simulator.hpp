// What the rest of zerovar asks of simulation.
#pragma once

#include <functional>

#include <zerovar/models/approximation.hpp>
#include <zerovar/simulation/result.hpp>

#include "run.hpp"

namespace zerovar::detail {

/// Gives a range that is proved to hold the answer, at some cost.
using Prover = std::function<Range()>;

/// `u` is null for the plain method. `prove` is asked, once, if all samples turn out the same: they
/// cannot tell a sure thing from a rare exception.
Result simulate(const Problem& problem, Method method, const Approximation* u, Run& run,
                const Prover& prove = {});

struct Forecast {
  /// That simulate() would take. Infinite if the pilot cannot tell, or the method does not apply.
  double work = kInfinity;
  double estimate = 0;
};

/// From a pilot of about `budget` work at most.
Forecast forecast(const Problem& problem, Method method, const Approximation* u, Run& run,
                  double budget);

}  // namespace zerovar::detail
