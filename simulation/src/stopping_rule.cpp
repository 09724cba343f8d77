#include "stopping_rule.hpp"

#include <algorithm>
#include <cmath>

#include "window_length.hpp"

namespace zerovar::detail {
namespace {

// More samples of a constant would not help.
constexpr double kMostWorkOnEqualSamples = 1e9;

}  // namespace

Enough enough_for(const Design& design) {
  // Where a fit steers too few paths one way, a few thousand weights can look well-behaved.
  const bool may_hide_a_tail = design.method == Method::importance && design.u->is_all_fit() &&
                               design.u->fit->origin == Fit::Origin::fitted && !design.u->fit->walk;
  return may_hide_a_tail ? Enough{16384, 1e9} : Enough{4096, 2e7};
}

bool StoppingRule::is_met() const {
  if (!latest_->holds() || !latest_->estimate || series_->unfinished().is_stuck) return false;
  if (steps_needed() > 1) return false;
  if (!is_finite(*latest_->estimate) || has_all_samples()) return true;
  return has_enough() && (goal_.is_precise(*latest_->estimate, latest_->interval) || is_decided());
}

/// An estimate of zero never has a small relative error, yet it can settle a bound.
bool StoppingRule::is_decided() const {
  const Question& question = series_->design().problem().question;
  const Interval with_margin = to_interval(in_units(latest_->interval, 1) * Range{0, 4});
  return goal_.is_default && latest_->estimate == 0 &&
         verdict_of(question, with_margin).value_or(Verdict::undecided) != Verdict::undecided;
}

bool StoppingRule::is_pointless() const {
  if (is_drifting() || series_->infinite() || steps_needed() > 1) return false;
  const ApproximationData* u = series_->design().u;
  const bool is_u_unsound = (u != nullptr && !u->doubt.empty()) || series_->marks().run_away > 0;
  const bool is_static = latest_->is_constant || series_->is_off_centre();
  return has_all_samples() || is_held_back_by_steps() || is_held_back_by_tables() ||
         (is_u_unsound && has_enough()) ||
         (is_static && series_->work() >= kMostWorkOnEqualSamples);
}

bool StoppingRule::has_enough() const {
  const Enough enough = enough_for(series_->design());
  return static_cast<double>(series_->tally().count()) >= enough.samples ||
         series_->work() >= enough.work;
}

bool StoppingRule::is_drifting() const {
  if (series_->design().experiment->kind() != Experiment::Kind::window) return false;
  // A fit's control takes u to be the same at both ends of a window, on average.
  return detail::is_drifting(series_->tally()) ||
         (series_->is_off_centre() && series_->design().u->fit);
}

bool StoppingRule::is_held_back_by_steps() const {
  return series_->design().pace.is_fixed && !goal_.samples && has_enough() &&
         1.5 * series_->step_bias().proven() > double{tolerance()};
}

bool StoppingRule::is_held_back_by_tables() const {
  return series_->slack() > 0 && !goal_.samples && has_enough() &&
         latest_->floor > 0.9 * tolerance() + 3 * latest_->std_error.value_or(0);
}

double StoppingRule::shortfall() const {
  const Number width = width_of(latest_->interval);
  if (width == 0) return 0;
  const double ratio = width / 2 / tolerance();
  if (!latest_->holds()) return std::isfinite(ratio) ? std::max(ratio * ratio, 2.0) : 4;
  // The allowance for the unseen shrinks like 1 / n, and a standard error like its root.
  if (latest_->support == Support::normal) return ratio * ratio;
  const double noise = 2 * latest_->std_error.value_or(0) / tolerance();
  return noise > 0 ? std::max(ratio, noise * noise) : ratio;
}

double StoppingRule::rough_need() const {
  if (series_->tally().tail().is_flat || !latest_->std_error) return kInfinity;
  const double ratio = 2 * *latest_->std_error / tolerance();
  return std::max<double>(kFirstRound, ratio * ratio * static_cast<double>(latest_->samples));
}

/// A fit's samples have a long tail at the best of times. Enough of them will show its end, or make
/// even the cautious interval narrow enough.
double StoppingRule::growth_until_it_holds(double time_limit) const {
  const Tail tail = series_->tail();
  const ApproximationData* u = series_->design().u;
  if (u == nullptr || !u->is_all_fit() || !u->doubt.empty() || tail.is_flat) return kInfinity;
  const double ratio = latest_->cautious_width / 2 / tolerance();
  if (series_->design().has_grid() && std::isfinite(ratio)) {
    // One part of the width falls like 1 / n, and the rest like its root.
    const double fast = latest_->cautious_allowance / tolerance();
    const double slow = (ratio - fast) / 2;
    return std::max(std::pow(slow + std::sqrt(slow * slow + fast), 2), 2.0);
  }
  const bool has_an_end = tail.largest_share < 0.6 && tail.exponent < 1;
  const double to_the_end =
      has_an_end ? std::max(shortfall(), tail.largest_share / 0.03) : kInfinity;
  const bool is_in_reach = ratio * ratio * series_->work() < 1e9 * time_limit;
  return is_in_reach ? std::min(std::max(ratio * ratio, 2.0), to_the_end) : to_the_end;
}

/// The bias has to fall well below the noise, unless the precision asked makes both of no concern.
double StoppingRule::steps_needed() const {
  const StepBias& bias = series_->step_bias();
  if (is_pilot_ || series_->design().pace.is_fixed || !latest_->std_error) return 1;
  const double tolerance = this->tolerance();
  const double allowed = std::max({double{*latest_->std_error} / 2, tolerance / 8,
                                   1e-9 * double{latest_->estimate.value_or(0).abs()}});
  if (bias.proven() > 0 && std::max(bias.proven(), std::abs(bias.mean())) > allowed) {
    const double at_the_end = goal_.samples ? allowed : std::min(allowed, tolerance / 6);
    return std::clamp(std::ceil(bias.proven() / at_the_end), 2.0, 4.0);
  }
  return bias.is_noisy() && shortfall() > 4 && latest_->holds() ? 2 : 1;
}

}  // namespace zerovar::detail
