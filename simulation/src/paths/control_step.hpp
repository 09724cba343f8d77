// The martingale of u (Henderson and Glynn 2002, Propositions 1-7): the jumps of u along the path,
// less their expectation,
//
//     M = sum over jumps of [u(t, X_t) - u(t, X_t-)] - integral of Au(s, X_s) ds.
//
// Its mean is zero whatever u is, and the reward less M is constant if u is exact. A window keeps
// only the integral, and so averages f + Au (their equation 7).
#pragma once

#include <algorithm>
#include <utility>

#include "paths/guided_step.hpp"

namespace zerovar::detail {

class ControlStep {
 public:
  explicit ControlStep(const Guide& guide)
      : guide_(&guide), counts_jumps_(guide.experiment().kind() != Experiment::Kind::window) {}

  Step operator()(GuidedPath& path, const Site& site) const {
    return guide_->is_timed(path.phase) ? timed(path, site) : counted(path, site);
  }

 private:
  /// The sum over jumps of rate * (u(target) - u(state)).
  static double drift(const Reading& u, StateId state, const Site& site) {
    const double here = u(state);
    double sum = 0;
    for (std::size_t i = 0; i < site.rates.size(); ++i) {
      sum += site.rates[i] * (u(site.targets[i]) - here);
    }
    return sum;
  }

  Step counted(GuidedPath& path, const Site& site) const {
    const Reading u = guide_->after_step(path.phase, path.time_left);
    const double holding = 1 / site.total;
    const std::size_t jump = choose_jump(site, path.draws.next()[0]);
    Outcome& outcome = path.outcome;
    outcome.reward += site.running * holding;
    outcome.elapsed += holding;
    outcome.martingale -= drift(u, path.state, site) * holding;
    if (counts_jumps_) outcome.martingale += u(site.targets[jump]) - u(path.state);
    path.time_left -= 1;
    return {jump};
  }

  Step timed(GuidedPath& path, const Site& site) const {
    const ValueTable& table = guide_->table(path.phase);
    const auto [choice, clock] = path.draws.next();
    const double holding = std::min(to_exponential(clock) / site.total, path.time_left);
    const double before = std::exchange(path.time_left, path.time_left - holding);
    Outcome& outcome = path.outcome;
    outcome.reward += site.running * holding;
    const auto is_known = [&](StateId state) { return table.role(state) != Role::outside; };
    const bool is_near_table = is_known(path.state) || std::ranges::any_of(site.targets, is_known);
    if (is_near_table) {
      outcome.martingale -=
          drift(Reading::integral(table, path.time_left, before), path.state, site);
    }
    if (path.time_left <= 0) return {};

    const std::size_t jump = choose_jump(site, choice);
    if (counts_jumps_ && is_near_table) {
      const Reading u = Reading::at(table, path.time_left);
      outcome.martingale += u(site.targets[jump]) - u(path.state);
    }
    return {jump};
  }

  const Guide* guide_;
  bool counts_jumps_;
};

}  // namespace zerovar::detail
