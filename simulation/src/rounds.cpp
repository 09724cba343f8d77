#include "rounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diffusion/path_fault.hpp"
#include "window_length.hpp"

namespace zerovar::detail {
namespace {

constexpr double kFirstPilotRound = 128;
constexpr std::uint64_t kProbes = 8;
/// Of the samples, in one round.
constexpr double kMostGrowth = 8;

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
    if (prove && latest_.support == Support::nothing_seen &&
        (rule().has_enough() || rule().has_all_samples())) {
      if (!opinion) opinion = prove();
      settle_with(*opinion);
    }
    if (rule().is_met() || rule().is_pointless() || revised_work()) break;
  }
  if (!rule().is_met() && with_longer_steps_.holds() &&
      !(latest_.holds() && width_of(latest_.interval) < width_of(with_longer_steps_.interval))) {
    latest_ = with_longer_steps_;
    return false;
  }
  if (!designer_.doubt().empty() && latest_.estimate) latest_.call_in_doubt(designer_.doubt());
  return rule().is_met();
}

Forecast Rounds::forecast() {
  is_pilot_ = true;
  Forecast found;
  if (designer_.doubt().empty() && !designer_.was_hurried()) found = run_pilot();
  found.estimate = latest_.estimate.value_or(0);
  found.std_error = latest_.std_error.value_or(0) + series_.step_bias().proven();
  if (latest_.holds()) found.interval = latest_.interval;
  found.samples = latest_.samples;
  found.window_steps = designer_.window_steps();
  found.spent = std::min(budget_ - work_left(), budget_);
  return found;
}

Forecast Rounds::run_pilot() {
  // A few paths show how long they are, at little cost if that is very long.
  if (kind() != Experiment::Kind::window && !extend(kProbes, budget_ / kProbes))
    return {.least_work = budget_ / kProbes * kFirstRound};
  while (next_round() && !rule().is_met() && !rule().is_pointless()) {
    // Short windows show little of the long run, so they go on growing while that costs little.
    const bool may_grow = kind() == Experiment::Kind::window && rule().shortfall() > 60;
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
  if (done == 0 || (series_.slack() > 0 && latest_.floor > 0.7 * rule().tolerance())) return {};
  const double work_per_sample = series_.work() / done;
  const auto fewest = static_cast<double>(first_round());
  if (rule().is_drifting())
    return {.least_work = std::max(4 * fewest, rule().rough_need()) * work_per_sample};
  if (done < kFirstPilotRound) {
    latest_ = assess(series_, goal_, run_->options().confidence);
    return {.least_work = rule().rough_need() * work_per_sample};
  }
  const double growth = growth_needed();
  // An estimate that noise has pushed to zero gives no scale for a relative error.
  const bool has_no_scale = latest_.std_error > 0 && rule().tolerance() == 0;
  if (!(growth < kInfinity) || has_no_scale) return {};
  const double needed = std::max(done * growth, fewest);
  // The first round of the run has to end well within the time.
  const double affordable = 2e8 * run_->options().time_limit / work_per_sample;
  return {.work = std::max(needed, fewest_samples()) * work_per_sample,
          .stretch = std::max(std::min(0.7 * needed, affordable) / fewest, 1.0)};
}

double Rounds::growth_needed() const {
  return latest_.holds() ? std::max(rule().shortfall(), 1.0)
                         : rule().growth_until_it_holds(run_->options().time_limit);
}

std::optional<double> Rounds::revised_work() const {
  // Too little to be worth a change of plan.
  constexpr double kSlightWork = 2e8;
  if (!latest_.estimate || rule().is_drifting()) return std::nullopt;
  const double work = series_.work();
  // Early samples forecast badly, so they decide only whether a dear round is begun. And pilots
  // cannot know how short steps in time will have to be, which slows every other way as well.
  const double after_next_round = work * std::min(rule().shortfall(), kMostGrowth);
  const bool can_tell = after_next_round > std::max(patience_.to_go / 8, kSlightWork) &&
                        series_.design().pace.step == 0;
  if (can_tell && (growth_needed() - 1) * work > patience_.to_go) return 2 * patience_.to_go;
  if (latest_.support == Support::doubtful && work > patience_.in_doubt)
    return 16 * patience_.in_doubt;
  return std::nullopt;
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
  if (rule().is_drifting() && latest_.holds()) {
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

bool Rounds::revise_design() {
  if (series_.tally().count() == 0 && !series_.infinite()) return true;
  if (kind() == Experiment::Kind::cycle && series_.infinite()) {
    begin_again(designer_.without_cycles());
  } else if (const double more = rule().steps_needed(); more > 1) {
    with_longer_steps_ = latest_;
    begin_again(designer_.with_more_steps(series_.design(), more));
  } else if (kind() == Experiment::Kind::window) {
    const double steps = designer_.window_steps();
    const double missing = goal_.samples ? 1 : rule().shortfall();
    // Windows that are already precise enough see the faintest drift, which soon dies away.
    const double against_drift = missing < 1 ? 2 : 4;
    const double factor =
        rule().is_drifting() ? against_drift : lengthening(series_.tally(), steps, missing);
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
  const Enough enough = enough_for(series_.design());
  return std::clamp<double>(enough.work / work_per_sample, kFirstRound, enough.samples);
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
    const double least = std::clamp(fewest_samples() / done - 1, 0.1, 3.0);
    size = done * std::clamp(1.05 * rule().shortfall() - 1, least, kMostGrowth - 1);
    // A grid's samples have no long tail as a rule, and a few more may show that.
    if (series_.design().has_grid() && rule().has_enough() && !series_.tail().is_light())
      size = std::min(size, std::max(done, rule().rough_need() - done));
    // A pilot only needs enough to judge the tail.
    if (is_pilot_) size = std::min(3 * done, std::max(done, work_left() / series_.work() * done));
    // A count of samples is worth taking in part.
    if (goal_.samples)
      size = std::clamp(0.99 * work_left() / series_.work() * done, size / 32, size);
  }
  const auto count = static_cast<std::uint64_t>(std::min(size, 1e15));
  return goal_.samples ? std::min(count, *goal_.samples - series_.tally().count()) : count;
}

}  // namespace zerovar::detail
