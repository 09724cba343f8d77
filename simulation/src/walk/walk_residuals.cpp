#include <fmt/core.h>

#include <cmath>

#include "discount.hpp"
#include "walk/walk_fit.hpp"
#include "walk/walk_kind.hpp"

namespace zerovar::detail {

std::vector<Residual> WalkKind::residuals(const ApproximationData& u, std::size_t most) const {
  if (!u.fit->walk) return {};
  const ProblemData& problem = u.problem.data();
  const Prospect& prospect = *problem.prospect;
  const Phase phase = lasting_phase(problem);
  const WalkFit& fit = *u.fit->walk;
  const Stage& stage = fit.control.front();
  const double average = problem.total() == nullptr ? fit.value : 0;

  const double at_peak = prospect.interpolate(prospect.log_chance, prospect.peak);
  double far = problem.walk->start() + problem.walk->scale;
  for (std::size_t i = 0; i < prospect.points.size(); ++i) {
    if (prospect.log_chance[i] > at_peak - 7) far = std::max(far, prospect.points[i]);
  }
  const std::size_t count = std::min<std::size_t>(most, 200);
  std::vector<Residual> residuals;
  for (std::size_t i = 0; i < count; ++i) {
    double w =
        i == 0 ? problem.walk->start() : far * static_cast<double>(i) / static_cast<double>(count);
    w = problem.walk->nearest_state(w);
    const auto at = [&](const Expression& each) { return evaluate_at(each, w); };
    const double here = stage.u().at(w);
    const double factor = at(discount_of(problem));
    const bool stops = at(phase.until) != 0;
    const double paid = stops ? at(phase.exit) : at(phase.running);
    // With a horizon, u is held still over the first steps, and that shows here.
    const double change = stops ? -here : factor * stage.mean().change.at(w) + (factor - 1) * here;
    const double residual = paid + change - average;
    const double size =
        std::abs(paid) + std::abs(here) + std::abs(here + change) + std::abs(average);
    if (std::isfinite(residual) && (i == 0 || w != residuals.back().state.front()))
      residuals.push_back({{w}, here, residual, size > 0 ? std::abs(residual) / size : 0});
    if (residuals.empty()) break;
  }
  return residuals;
}

ValuesOfU WalkKind::values(const ApproximationData& u, std::span<const double> states) const {
  const ProblemData& problem = u.problem.data();
  const Phase phase = lasting_phase(problem);
  if (phase.length < kInfinity)
    throw InputError{
        "under a horizon, a queue's u is held still over stretches of steps, and has no value at "
        "time 0"};
  const WalkFit* fit = u.fit.value().walk.get();
  ValuesOfU values(states.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    const double w = states[i];
    if (std::abs(problem.walk->nearest_state(w) - w) > 1e-9 * problem.walk->scale)
      throw InputError{fmt::format("'w' cannot be {}, which lies between the walk's states", w)};
    if (evaluate_at(phase.until, w) != 0) {
      values[i] = evaluate_at(phase.exit, w);
    } else if (fit == nullptr) {
      values[i] = evaluate_at(u.fit->u, w);
    } else if (w <= fit->control.front().reach()) {
      values[i] = fit->control.front().u().at(w);
    }
  }
  return values;
}

}  // namespace zerovar::detail
