// What the rest of zerovar asks of simulation.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <zerovar/models/approximation.hpp>
#include <zerovar/simulation/result.hpp>

#include "sampler.hpp"

namespace zerovar::detail {

/// An interval for the answer that was found in another way.
struct SecondOpinion {
  Interval interval{};
  std::string source{};  // Ends the sentence "the interval is ...".
};
using Prover = std::function<SecondOpinion()>;

/// When a run is given up, so that another way can be tried. Both count work.
struct Patience {
  /// After this much, if its samples still support no interval.
  double in_doubt = kInfinity;
  /// Once it is well under way, if its own samples forecast more than this still to come.
  double to_go = kInfinity;
};

/// When to stop sampling.
struct Effort {
  Goal goal;
  double work = kInfinity;
  double window_steps = 0;  // If a pilot has found shorter windows too short.
  Patience patience{};
};

/// Throws InputError for a quantile or an observed path, which only estimate() answers.
void refuse_own_estimator(const Problem& problem);

/// `u` is null for the plain method. `prove` is asked, once, if all samples turn out the same: they
/// cannot tell a sure thing from a rare exception.
Result simulate(const Problem& problem, Method method, const Approximation* u, Run& run,
                const Prover& prove = {});

/// A result, and what a study wants to know beside it.
struct Measurement {
  Result result;
  Design design;
  bool holds;  // Whether the interval can be trusted, however wide it is.
  /// If the samples show too little to estimate the variance, but enough to bound it.
  std::optional<Number> variance_bound;
  bool is_flat;            // Whether the samples were all the same.
  bool was_reweighted;     // Whether splitting or roulette changed the variance.
  double time_per_sample;  // Simulated, in the long run; else 1.
  double seconds_per_sample;
  double fewest_samples;  // That a run would take.
  /// If it ran out of patience: the work to expect of this way from now on.
  std::optional<double> revised_work;
};

/// As simulate(), with an effort of its own.
Measurement measure(const Problem& problem, Method method, const Approximation* u, Run& run,
                    Effort effort, const Prover& prove = {});

struct Forecast {
  /// That simulate() would take. Infinite if the pilot cannot tell, or the method does not apply.
  double work = kInfinity;
  /// Where the pilot was too short to tell: about the least that it could take.
  double least_work = kInfinity;
  Number estimate{};
  Number std_error{};
  std::optional<Interval> interval{};  // If it holds.
  std::uint64_t samples = 0;
  double window_steps = 0;  // That the pilot's windows came to.
  double stretch = 1;       // By which a run can lengthen them at once.
  double spent = 0;         // By the pilot.
};

/// From a pilot of about `budget` work at most.
Forecast forecast(const Problem& problem, Method method, const Approximation* u, Run& run,
                  double budget, double window_steps = 0);

}  // namespace zerovar::detail
