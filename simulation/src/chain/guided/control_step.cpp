#include "chain/guided/control_step.hpp"

#include <algorithm>

#include "approximation/advice.hpp"
#include "chain/guided/stay_rule.hpp"

namespace zerovar::detail {

ControlStep::ControlStep(const Guide& guide)
    : guide_(&guide),
      lookout_(guide),
      is_window_(guide.experiment().kind() == Experiment::Kind::window) {}

void ControlStep::note_in_window(GuidedPath& path, double here, double next) {
  path.outcome.martingale += path.expected_u.value_or(here) - here;
  path.expected_u = next;
}

/// Roulette is a jump of the discounted u like any other, so it adds no noise if u is exact.
void ControlStep::play_roulette(GuidedPath& path, double u) const {
  Outcome& outcome = path.outcome;
  if (path.promised == 0) path.promised = path.weight * std::abs(u);
  const Number weight =
      path.roulette.play(path.weight, outcome.reward, guide_->experiment(), path.draws);
  if (path.roulette.is_deep() && guide_->u().is_formula)
    outcome.has_run_away = outgrows_discount(path.weight * u, path.promised + outcome.reward.abs());
  outcome.martingale += (weight - path.weight) * u;
  path.weight = outcome.has_run_away ? Number{} : weight;
}

Step ControlStep::counted(GuidedPath& path, const Site& site) {
  const bool is_on = site.region != kNoRegion;
  const View& u = is_on ? lookout_.ahead(site, path.now) : switched_off_;
  Outcome& outcome = path.outcome;
  if (path.now.left == kInfinity && !site.discount.is_neutral()) {
    play_roulette(path, u.here);
    if (path.weight == 0) return {.ends_path = true};
  }

  const std::size_t jump = choose_jump(site.rates, site.total, path.draws.next()[0]);
  path.pay(site.running * site.discount.mean_stay(site.total));
  path.weight *= site.discount.over_step(site.total);
  outcome.elapsed += 1 / site.total;
  path.now.left -= 1;

  const double next = is_on ? u.next[jump] : 0;
  if (is_window_) note_in_window(path, u.here, next);
  outcome.martingale -=
      path.weight * u.unit * (u.drift(site, is_window_ ? u.here : next) / site.total);
  return {.jump = jump, .ends_path = path.weight == 0};
}

Step ControlStep::timed(GuidedPath& path, const Site& site) {
  const ValueTable& table = guide_->table(path.now.phase);
  const auto is_known = [&](StateId state) { return table.role(state) != Role::outside; };
  const bool is_on = site.region != kNoRegion && (guide_->formula() || is_known(site.state) ||
                                                  std::ranges::any_of(site.targets, is_known));
  const bool is_constant = table.grid.kind == TimeGrid::Kind::none;
  const bool is_tabulated = !guide_->formula() && site.discount.is_neutral() && table.growth == 0;
  const bool goes_by_cells = is_on && !is_constant && !is_tabulated;
  const double end =
      goes_by_cells ? table.grid.times[table.grid.slice_above(path.now.left) - 1] : 0;

  const auto [choice, clock] = path.draws.next();
  Stay stay{path.now.left - end, to_exponential(clock) / site.total, {}};
  if (stay.length < stay.longest) stay.jump = choose_jump(site.rates, site.total, choice);
  stay.length = std::min(stay.length, stay.longest);

  if (!is_on) {
    if (is_window_) note_in_window(path, 0, 0);
  } else if (is_constant) {
    add_constant(path, site, stay);
  } else if (is_tabulated) {
    add_tabulated(path, site, stay);
  } else {
    add_interpolated(path, site, stay);
  }
  path.pay(site.running * site.discount.summed_over(stay.length));
  path.weight *= site.discount.over(stay.length);
  path.now.left = stay.jump ? path.now.left - stay.length : end;
  return {stay.jump};
}

void ControlStep::add_constant(GuidedPath& path, const Site& site, const Stay& stay) {
  const View& u = lookout_.at(site, path.now);
  const double next = stay.jump ? u.next[*stay.jump] : u.here;
  Number change = -u.drift(site, u.here) * site.discount.summed_over(stay.length);
  if (is_window_) {
    note_in_window(path, u.here, next);
  } else {
    change += (next - u.here) * site.discount.over(stay.length);
  }
  path.outcome.martingale += path.weight * change;
}

void ControlStep::add_tabulated(GuidedPath& path, const Site& site, const Stay& stay) {
  const double left = stay.jump ? path.now.left - stay.length : 0;
  const View& integral = lookout_.integral(site, path.now, left);
  double change = -integral.drift(site, integral.here);
  if (stay.jump) {
    const Reading u = Reading::at(guide_->table(path.now.phase), left);
    change += u(site.targets[*stay.jump]) - u(site.state);
  }
  path.outcome.martingale += path.weight * change;
}

void ControlStep::add_interpolated(GuidedPath& path, const Site& site, const Stay& stay) {
  const ValueTable& table = guide_->table(path.now.phase);
  // The unit of u shrinks as time passes, which acts as a further discount.
  const double power = (site.discount.rate + table.growth) * stay.length;
  const double share = stay.length / stay.longest;
  const PointWeights in_mean = mean_weights(share, power);
  const PointWeights at_end = value_weights(share);
  const double end_weight = std::exp(-std::max(power, 0.0));
  double change = 0;
  for (std::size_t i = 0; i < kStayPoints.size(); ++i) {
    const View& u =
        lookout_.at(site, {path.now.phase, path.now.left - kStayPoints[i] * stay.longest});
    change -= stay.length * in_mean[i] * u.drift(site, u.here);
    if (stay.jump) change += end_weight * at_end[i] * (u.next[*stay.jump] - u.here);
  }
  path.outcome.martingale +=
      path.weight * table.unit(path.now.left) * Number::exp(std::max(-power, 0.0)) * change;
}

}  // namespace zerovar::detail
