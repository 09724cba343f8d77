#include "planning/reasons.hpp"

#include <fmt/core.h>

#include <cmath>

#include "approximation/approximation_data.hpp"

namespace zerovar::detail {
namespace {

std::string what_of(const Plan& plan) {
  if (!plan.u)
    return plan.method == Method::plain ? "plain simulation"
                                        : fmt::format("the method '{}'", name_of(plan.method));
  const ApproximationData& u = plan.u->data();
  if (u.phases.empty() && !u.is_formula && !u.fit) return "plain paths from the table's exits";
  return fmt::format("{} with {}",
                     plan.method == Method::control ? "the control" : "importance sampling",
                     u.summary.name);
}

/// To one digit, since a forecast has no more.
std::string roughly(double ratio) {
  const double place = std::pow(10, std::floor(std::log10(ratio)));
  const double rounded = place * std::round(ratio / place);
  return rounded < 1e6 ? fmt::format("{:.0f}", rounded) : fmt::format("{:.0e}", rounded);
}

std::string why_of(const Plan& plan, const Standings& standings) {
  const Forecast& plain = standings.plain();
  const double best = standings.best_forecast().work;
  if (plan.method == Method::plain) return "no solver was forecast to repay its cost";
  if (!standings.has_forecast())
    return "no pilot could forecast any method, and this is the safest";
  if (plan.u && !standings.best().u) return "they count in full what the table has collected";
  if (plain.samples > 0 && plain.estimate == 0)
    return fmt::format("none of {} plain paths met the reward", plain.samples);
  const double ratio = std::min(plain.work, plain.least_work) / best;
  if (!is_finite_above(2, ratio)) return "its pilot forecast the least work";
  return fmt::format("pilots forecast plain simulation to take {} {} times the work",
                     plain.work < kInfinity ? "about" : "at least", roughly(ratio));
}

}  // namespace

std::string reason_for(const Plan& plan, const Standings& standings, const Refiner& first,
                       const std::deque<Refiner>& rivals) {
  if (plan.method == Method::numerical) {
    return first.solver().is_exact()
               ? "no simulation, since no path leaves the table"
               : "no simulation, since the solver's bounds are precise enough";
  }
  std::string line = what_of(plan) + ", since " + why_of(plan, standings);
  for (const Refiner& rival : rivals) {
    if (!rival.solver().has_solution() && !rival.failure().empty())
      line += fmt::format("; {} failed: {}", rival.solver().summary().name, rival.failure());
  }
  return line;
}

}  // namespace zerovar::detail
