#include "rounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diffusion/path_fault.hpp"
#include "window_length.hpp"

namespace zerovar::detail {
namespace {

constexpr std::uint64_t kFirstRound = 256;
constexpr double kFirstPilotRound = 128;
constexpr std::uint64_t kProbes = 8;
// A variance can look small by chance. So no run stops before this many samples or this much work.
constexpr double kEnoughSamples = 4096;
constexpr double kEnoughWork = 2e7;
// More samples of a constant would not help.
constexpr double kMostWorkOnEqualSamples = 1e9;

/// Some paths are much longer than most.
double work_per_path(std::uint64_t paths, double budget) {
  return 8 * budget / static_cast<double>(std::min(paths, kFirstRound));
}

}  // namespace

Rounds::Rounds(const Problem& problem, Method method, const Approximation* u, Run& run,
               Effort effort)
    : run_(&run),
      goal_(effort.goal),
      budget_(effort.work),
      patience_(effort.patience),
      designer_(problem, method, u != nullptr ? &u->data() : nullptr, run,
                work_per_path(kFirstRound, budget_), effort.window_steps),
      series_(designer_.first(), run),
      latest_(assess(series_, goal_, run.options().confidence)) {}

bool Rounds::run(const Prover& prove) {
  std::optional<SecondOpinion> opinion;
  while (next_round()) {
    if (prove && latest_.support == Support::nothing_seen && (has_enough() || has_all_samples())) {
      if (!opinion) opinion = prove();
      settle_with(*opinion);
    }
    if (is_met() || is_pointless() || is_out_of_patience()) break;
  }
  if (!is_met() && with_longer_steps_.holds() &&
      !(latest_.holds() && width_of(latest_.interval) < width_of(with_longer_steps_.interval))) {
    latest_ = with_longer_steps_;
    return false;
  }
  if (!designer_.doubt().empty() && latest_.estimate) latest_.call_in_doubt(designer_.doubt());
  return is_met();
}

Forecast Rounds::forecast() {
  is_pilot_ = true;
  Forecast found;
  if (designer_.doubt().empty() && !designer_.was_hurried()) found = run_pilot();
  found.estimate = latest_.estimate.value_or(0);
  found.std_error = latest_.std_error.value_or(0) + series_.step_bias().proven();
  found.samples = latest_.samples;
  found.window_steps = designer_.window_steps();
  found.spent = std::min(budget_ - work_left(), budget_);
  return found;
}

Forecast Rounds::run_pilot() {
  // A few paths show how long they are, at little cost if that is very long.
  if (kind() != Experiment::Kind::window && !extend(kProbes, budget_ / kProbes))
    return {.least_work = budget_ / kProbes * kFirstRound};
  while (next_round() && !is_met() && !is_pointless()) {
    // Short windows show little of the long run, so they go on growing while that costs little.
    const bool may_grow = kind() == Experiment::Kind::window && shortfall() > 60;
    const bool has_seen_enough = latest_.holds() && series_.tail().is_light();
    if (has_seen_enough && !may_grow) break;
    // No pilot needs to be more than a small part of the run.
    if (series_.tally().count() >= 4 * kFirstRound && latest_.support == Support::doubtful &&
        series_.design().u != nullptr && series_.design().u->is_all_fit()) {
      break;
    }
    // The user's u seems to be exact, which a second opinion can confirm.
    if (latest_.is_constant && needs_u(series_.design().method) && series_.design().u->is_trusted) {
      return {series_.work()};
    }
  }
  const auto done = static_cast<double>(series_.tally().count());
  if (done == 0 ||
      (series_.slack() > 0 && latest_.floor > 0.7 * goal_.tolerance(latest_.estimate.value_or(0))))
    return {};
  const double work_per_sample = series_.work() / done;
  const auto fewest = static_cast<double>(first_round());
  if (is_drifting()) return {.least_work = std::max(4 * fewest, rough_need()) * work_per_sample};
  if (done < kFirstPilotRound) {
    latest_ = assess(series_, goal_, run_->options().confidence);
    return {.least_work = rough_need() * work_per_sample};
  }
  const double growth = latest_.holds() ? std::max(shortfall(), 1.0) : growth_until_it_holds();
  // An estimate that noise has pushed to zero gives no scale for a relative error.
  const bool has_no_scale =
      latest_.std_error > 0 && goal_.tolerance(latest_.estimate.value_or(0)) == 0;
  if (!(growth < kInfinity) || has_no_scale) return {};
  const double needed = std::max(done * growth, fewest);
  // The first round of the run has to end well within the time.
  const double affordable = 2e8 * run_->options().time_limit / work_per_sample;
  return {.work = needed * work_per_sample,
          .stretch = std::max(std::min(0.7 * needed, affordable) / fewest, 1.0)};
}

/// A fit's samples have a long tail at the best of times. Enough of them will show its end, or make
/// even the cautious interval narrow enough.
double Rounds::growth_until_it_holds() const {
  const Tail tail = series_.tail();
  const ApproximationData* u = series_.design().u;
  if (u == nullptr || !u->is_all_fit() || !u->doubt.empty() || tail.is_flat) return kInfinity;
  const double ratio = latest_.cautious_width / 2 / goal_.tolerance(latest_.estimate.value_or(0));
  if (series_.design().has_grid() && std::isfinite(ratio)) {
    // One part of the width falls like 1 / n, and the rest like its root.
    const double fast = latest_.cautious_allowance / goal_.tolerance(latest_.estimate.value_or(0));
    const double slow = (ratio - fast) / 2;
    return std::max(std::pow(slow + std::sqrt(slow * slow + fast), 2), 2.0);
  }
  const bool has_an_end = tail.largest_share < 0.6 && tail.exponent < 1;
  const double to_the_end =
      has_an_end ? std::max(shortfall(), tail.largest_share / 0.03) : kInfinity;
  const bool is_in_reach = ratio * ratio * series_.work() < 1e9 * run_->options().time_limit;
  return is_in_reach ? std::min(std::max(ratio * ratio, 2.0), to_the_end) : to_the_end;
}

double Rounds::rough_need() const {
  if (series_.tally().tail().is_flat || !latest_.std_error) return kInfinity;
  const double ratio = 2 * *latest_.std_error / goal_.tolerance(latest_.estimate.value_or(0));
  return std::max<double>(kFirstRound, ratio * ratio * static_cast<double>(latest_.samples));
}

bool Rounds::next_round() {
  if (!revise_design()) return false;
  const std::uint64_t count = round_size();
  const auto done = static_cast<double>(series_.tally().count());
  const double expected = done > 0 ? series_.work() / done * static_cast<double>(count) : 0;
  if (expected > work_left()) return false;
  const Deadline clock{kInfinity};
  const bool is_whole = extend(count, work_per_path(count, budget_));
  sampling_seconds_ += clock.elapsed();

  if (kind() == Experiment::Kind::cycle && series_.infinite()) {
    latest_ = {.interval = proved_bounds(series_.design())};
    return is_whole;
  }
  // A series that was begun again and cut short early knows less than the one before.
  if (is_whole || !latest_.estimate || series_.tally().count() >= kLanes)
    latest_ = assess(series_, goal_, run_->options().confidence);
  if (is_drifting() && latest_.holds()) {
    latest_.call_in_doubt(
        "the average is still drifting, so the long run may not have been reached");
  }
  Progress& progress = run_->progress();
  progress.estimate = latest_.estimate;
  progress.half_width = width_of(latest_.interval) / 2;
  return is_whole;
}

bool Rounds::extend(std::uint64_t count, double most_work) {
  while (true) {
    try {
      return series_.extend(count, most_work);
    } catch (const PathFault&) {
      if (series_.design().pace.is_fixed || path_faults_++ == kMostPathFaults) throw;
      with_longer_steps_ = {};
      begin_again(designer_.with_more_steps(series_.design(), kPartnerRatio));
    }
  }
}

/// The bias has to fall well below the noise, unless the precision asked makes both of no concern.
double Rounds::steps_needed() const {
  const StepBias& bias = series_.step_bias();
  if (is_pilot_ || series_.design().pace.is_fixed || !latest_.std_error) return 1;
  const double tolerance = goal_.tolerance(latest_.estimate.value_or(0));
  const double allowed = std::max({double{*latest_.std_error} / 2, tolerance / 8,
                                   1e-9 * double{latest_.estimate.value_or(0).abs()}});
  if (bias.proven() > 0 && std::max(bias.proven(), std::abs(bias.mean())) > allowed) {
    const double at_the_end = goal_.samples ? allowed : std::min(allowed, tolerance / 6);
    return std::clamp(std::ceil(bias.proven() / at_the_end), 2.0, 4.0);
  }
  return bias.is_noisy() && shortfall() > 4 && latest_.holds() ? 2 : 1;
}

bool Rounds::is_held_back_by_steps() const {
  const double tolerance = goal_.tolerance(latest_.estimate.value_or(0));
  return series_.design().pace.is_fixed && !goal_.samples && has_enough() &&
         1.5 * series_.step_bias().proven() > tolerance;
}

bool Rounds::is_held_back_by_tables() const {
  return series_.slack() > 0 && !goal_.samples && has_enough() &&
         latest_.floor > 0.9 * goal_.tolerance(latest_.estimate.value_or(0)) +
                             3 * latest_.std_error.value_or(0);
}

bool Rounds::revise_design() {
  if (series_.tally().count() == 0 && !series_.infinite()) return true;
  if (kind() == Experiment::Kind::cycle && series_.infinite()) {
    begin_again(designer_.without_cycles());
  } else if (const double more = steps_needed(); more > 1) {
    with_longer_steps_ = latest_;
    begin_again(designer_.with_more_steps(series_.design(), more));
  } else if (kind() == Experiment::Kind::window) {
    const double steps = designer_.window_steps();
    const double missing = goal_.samples ? 1 : shortfall();
    // Windows that are already precise enough see the faintest drift, which soon dies away.
    const double against_drift = missing < 1 ? 2 : 4;
    const double factor =
        is_drifting() ? against_drift : lengthening(series_.tally(), steps, missing);
    const double growth = factor * kFirstPilotRound / static_cast<double>(latest_.samples);
    if (is_pilot_ && factor > 1 && growth * series_.work() > work_left()) return false;
    if (factor > 1) begin_again(designer_.windows(factor * steps));
  }
  return true;
}

void Rounds::begin_again(const Design& design) {
  earlier_work_ += series_.work();
  earlier_steps_ += series_.steps();
  series_ = Series{design, *run_};
  sampling_seconds_ = 0;
}

void Rounds::settle_with(const SecondOpinion& opinion) {
  const Number estimate = latest_.estimate.value_or(0);
  const Interval interval = hull(opinion.interval, estimate);
  if (!goal_.as_precision().is_precise(estimate, interval)) return;
  latest_.interval = interval;
  latest_.support = Support::bounded;
  latest_.doubt = "all samples were the same, so the interval is " + opinion.source;
}

double Rounds::fewest_samples() const {
  const double work_per_sample = series_.work() / static_cast<double>(latest_.samples);
  return std::clamp<double>(kEnoughWork / work_per_sample, kFirstRound, kEnoughSamples);
}

double Rounds::shortfall() const {
  const Number width = width_of(latest_.interval);
  if (width == 0) return 0;
  const double ratio = width / 2 / goal_.tolerance(latest_.estimate.value_or(0));
  if (!latest_.holds()) return std::isfinite(ratio) ? std::max(ratio * ratio, 2.0) : 4;
  // The allowance for the unseen shrinks like 1 / n, and a standard error like its root.
  if (latest_.support == Support::normal) return ratio * ratio;
  const double noise =
      2 * latest_.std_error.value_or(0) / goal_.tolerance(latest_.estimate.value_or(0));
  return noise > 0 ? std::max(ratio, noise * noise) : ratio;
}

std::uint64_t Rounds::first_round() const {
  if (kind() != Experiment::Kind::window || designer_.has_one_class() ||
      (!is_pilot_ && std::isfinite(budget_)))
    return kFirstRound;
  // A closed class that none of n paths enters may yet have a probability of about 1 / n.
  return static_cast<std::uint64_t>(
      std::clamp(goal_.rel_error > 0 ? 2 / goal_.rel_error : 0, 512.0, 4096.0));
}

std::uint64_t Rounds::round_size() const {
  const auto done = static_cast<double>(series_.tally().count());
  auto size = static_cast<double>(first_round());
  if (is_pilot_ && done < kFirstPilotRound) {
    size = (kind() == Experiment::Kind::window ? kFirstPilotRound : kFirstRound) - done;
  } else if (done > 0) {
    size = done * std::clamp(1.05 * shortfall() - 1, has_enough() ? 0.1 : 3, 7.0);
    // A grid's samples have no long tail as a rule, and a few more may show that.
    if (series_.design().has_grid() && has_enough() && !series_.tail().is_light())
      size = std::min(size, std::max(done, rough_need() - done));
    // A pilot only needs enough to judge the tail.
    if (is_pilot_) size = std::min(3 * done, std::max(done, work_left() / series_.work() * done));
    // A count of samples is worth taking in part.
    if (goal_.samples)
      size = std::clamp(0.99 * work_left() / series_.work() * done, size / 32, size);
  }
  const auto count = static_cast<std::uint64_t>(std::min(size, 1e15));
  return goal_.samples ? std::min(count, *goal_.samples - series_.tally().count()) : count;
}

bool Rounds::is_met() const {
  if (!latest_.holds() || !latest_.estimate || series_.unfinished().is_stuck) return false;
  if (steps_needed() > 1) return false;
  if (!is_finite(*latest_.estimate) || has_all_samples()) return true;
  return has_enough() && (goal_.is_precise(*latest_.estimate, latest_.interval) || is_decided());
}

/// An estimate of zero never has a small relative error, yet it can settle a bound.
bool Rounds::is_decided() const {
  const Question& question = series_.design().experiment->problem().data().question;
  const Interval with_margin = to_interval(in_units(latest_.interval, 1) * Range{0, 4});
  return goal_.is_default && latest_.estimate == 0 &&
         verdict_of(question, with_margin).value_or(Verdict::undecided) != Verdict::undecided;
}

bool Rounds::is_pointless() const {
  if (is_drifting() || series_.infinite() || steps_needed() > 1) return false;
  const ApproximationData* u = series_.design().u;
  const bool is_u_unsound = (u != nullptr && !u->doubt.empty()) || series_.marks().run_away > 0;
  const bool is_static = latest_.is_constant || series_.is_off_centre();
  return has_all_samples() || is_held_back_by_steps() || is_held_back_by_tables() ||
         (is_u_unsound && has_enough()) || (is_static && series_.work() >= kMostWorkOnEqualSamples);
}

bool Rounds::has_enough() const {
  return static_cast<double>(series_.tally().count()) >= kEnoughSamples ||
         series_.work() >= kEnoughWork;
}

bool Rounds::is_drifting() const {
  if (kind() != Experiment::Kind::window) return false;
  // A fit's control takes u to be the same at both ends of a window, on average.
  return detail::is_drifting(series_.tally()) ||
         (series_.is_off_centre() && series_.design().u->fit);
}

}  // namespace zerovar::detail
