#include "series.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {

namespace {

std::vector<Tally> tallies_of_bare_rewards(const Design& design) {
  if (design.method == Method::overlapping || (design.u != nullptr && design.u->is_exact))
    return {};
  if (!design.experiment->is_ratio())
    return std::vector<Tally>(has_controls(design.method) ? 1 : 0);
  // A reward can be rare by nearly always having its lowest value, or its highest.
  const Range range = design.problem().range;
  if (design.method == Method::importance || !range.is_bounded()) return {Tally{}};
  return {Tally{range.low}, Tally{range.high}};
}

bool needs_plain_paths(const Design& design) {
  const ProblemData& problem = design.problem();
  if (design.method != Method::importance || problem.diffusion || problem.walk) return false;
  const Total& total = design.experiment->measure();
  const bool may_be_infinite = total.is_endless() && !total.discount && !problem.range.is_bounded();
  return design.experiment->kind() == Experiment::Kind::cycle ||
         (design.u->is_all_fit() && may_be_infinite);
}

}  // namespace

Series::Series(const Design& design, Run& run)
    : sampler_(design, run),
      run_(&run),
      bare_rewards_(tallies_of_bare_rewards(design)),
      step_bias_(design.pace),
      martingale_bias_(design.pace) {
  if (needs_plain_paths(design))
    plain_.emplace(Design{design.experiment, Method::plain, design.u}, run);
  Design coarser = design;
  coarser.pace.step *= kPartnerRatio;
  const double length = design.experiment->phases().front().length;
  if (design.pace.partner == Partner::coarser && length >= 4 * coarser.pace.step)
    coarser_.emplace(coarser, run);
}

Tail Series::tail() const {
  const Tail own = tally_.tail();
  if (!own.is_light() || (design().has_grid() && !design().u->fit->is_lopsided)) return own;
  for (const Tally& rewards : bare_rewards_) {
    Tail tail = rewards.tail();
    tail.skewness = own.skewness;
    if (!tail.is_light()) return tail;
  }
  return own;
}

bool Series::extend(std::uint64_t count, double work_per_path) {
  constexpr std::uint64_t kLargestBatch = std::uint64_t{1} << 15U;
  while (count > 0 && !infinite_) {
    const std::uint64_t size = std::min(count, kLargestBatch);
    const Paths paths = run_paths(size, work_per_path);
    // Which paths ran before a long one ended the batch depends on the threads, so none counts.
    if (paths.was_too_long) return false;
    if (!deadlock_ && paths.deadlock) deadlock_ = paths.deadlock->state;
    if (!add(paths.outcomes)) return false;
    if (coarser_) run_coarser((size + 3) / 4, work_per_path);
    run_->progress().samples = tally_.count();
    count -= size;
  }
  return true;
}

Paths Series::run_paths(std::size_t count, double work_per_path) {
  Paths paths = sampler_.next(count, work_per_path);
  if (!plain_ || paths.was_too_long) return paths;
  // Beside the long paths that a fit steers, plain ones cost little.
  const std::size_t repeats =
      design().u->is_all_fit() && design().experiment->kind() == Experiment::Kind::cycle ? 8 : 1;
  const Paths plain = plain_->next(repeats * count, work_per_path);
  paths.was_too_long = plain.was_too_long;
  for (Outcome& outcome : paths.outcomes) outcome.elapsed = 0;
  for (std::size_t i = 0; i < plain.outcomes.size(); ++i) {
    Outcome& outcome = paths.outcomes[i / repeats];
    const Outcome& length = plain.outcomes[i];
    outcome.elapsed += length.elapsed / static_cast<double>(repeats);
    outcome.steps += length.steps;
    outcome.work += length.work;
    outcome.is_finished = outcome.is_finished && length.is_finished;
    if (length.is_trapped && !is_finite(length.reward)) outcome = length;
  }
  return paths;
}

bool Series::is_off_centre() const {
  constexpr double kStandardErrors = 6;
  if (!martingales_.tail().is_light()) return false;
  const auto error = [&](double slope) {
    return std::sqrt(martingales_.variance(slope) / martingales_.count());
  };
  const Wide size = std::abs(martingales_.mean_value());
  // A fit's u also moves while a window forgets its start, but then more in the short window.
  const Wide fall = std::abs(martingales_.mean_companion()) - size;
  const bool is_settling = design().u->fit &&
                           design().experiment->kind() == Experiment::Kind::window &&
                           fall > size / 4 + 3 * error(1);
  const double by_steps = martingale_bias_.margin(0.95).magnitude();
  return size > kStandardErrors * error(0) + 2 * by_steps && !is_settling;
}

void Series::count(const Outcome& outcome) {
  steps_ += outcome.steps;
  work_ += outcome.work;
  double& longest = outcome.is_finished ? longest_finished_ : unfinished_.longest;
  longest = std::max(longest, outcome.steps);
  if (!outcome.is_finished && outcome.work > 0) ++unfinished_.count;
  marks_.reweighted += outcome.was_reweighted ? 1 : 0;
  marks_.faded += outcome.has_faded ? 1 : 0;
  marks_.run_away += outcome.has_run_away ? 1 : 0;
}

void Series::fit_unit(std::span<const Outcome> outcomes) {
  const bool is_empty = tally_.count() == 0 || (tally_.tail().is_flat && tally_.mean_value() == 0);
  const Number unit = design().unit_for(outcomes, is_empty);
  if (unit > design().unit) {
    const double factor = design().unit / unit;
    for (Tally& rewards : bare_rewards_) rewards.scale(factor);
    tally_.scale(factor);
    martingales_.scale(factor);
  }
  sampler_.set_unit(unit);
}

bool Series::watches_martingale() const {
  return design().method == Method::control && (design().u->is_formula || design().u->fit) &&
         !design().has_grid() && !design().problem().walk;
}

void Series::run_coarser(std::size_t count, double work_per_path) {
  try {
    const Paths paths = coarser_->next(count, work_per_path);
    if (paths.was_too_long || !std::ranges::all_of(paths.outcomes, &Outcome::is_finished)) return;
    std::vector<Sample> pairs;
    pairs.reserve(count);
    for (const Outcome& path : paths.outcomes) {
      pairs.push_back(design().with_partner(path));
      work_ += path.work;
    }
    step_bias_.add_coarser(pairs);
  } catch (const InputError&) {
    coarser_.reset();  // Such long steps are unstable.
  }
}

void Series::add_partners(std::span<const Outcome> outcomes) {
  std::vector<Sample> samples;
  std::vector<Sample> martingales;
  for (const Outcome& path : outcomes) {
    if (!path.is_finished && !unfinished_.is_stuck) break;
    if (!path.is_finished) continue;
    samples.push_back(design().with_partner(path));
    if (watches_martingale())
      martingales.push_back(design().with_partner(
          {.reward = path.martingale, .partner_reward = path.partner_martingale}));
  }
  step_bias_.add(samples);
  martingale_bias_.add(martingales);
}

bool Series::add(std::span<const Outcome> outcomes) {
  for (const Outcome& outcome : outcomes) count(outcome);
  constexpr double kFewestStuckSteps = 1000;
  unfinished_.is_stuck = unfinished_.longest > std::max(4 * longest_finished_, kFewestStuckSteps);
  fit_unit(outcomes);
  if (step_bias_.is_watched()) add_partners(outcomes);

  std::vector<Sample> samples;
  std::vector<Sample> rewards;
  std::vector<Sample> martingales;
  samples.reserve(outcomes.size());
  for (const Outcome& outcome : outcomes) {
    if (!outcome.is_finished && !unfinished_.is_stuck) break;
    if (!outcome.is_finished) continue;
    if (!is_finite(outcome.reward) && outcome.is_trapped) {
      infinite_ = outcome.reward;
      continue;
    }
    if (!std::isfinite(samples.emplace_back(design().sample(outcome)).value)) {
      throw error_at(design().problem().question.place,
                     "the rewards of one path add up to more than a double can hold");
    }
    slack_ += outcome.slack;
    if (!bare_rewards_.empty())
      rewards.push_back({outcome.reward / design().unit, outcome.elapsed});
    if (watches_martingale())
      martingales.push_back(design().sample(
          {.reward = outcome.martingale, .earlier_reward = outcome.earlier_martingale}));
  }
  for (Tally& tally : bare_rewards_) tally.add(rewards);
  martingales_.add(martingales);
  if (tally_.count() == 0 && design().experiment->is_ratio()) {
    tally_ = Tally{rough_ratio(design().split(), samples)};
  }
  tally_.add(samples);
  return std::ranges::all_of(outcomes, &Outcome::is_finished);
}

}  // namespace zerovar::detail
