#include "chain/guided/importance_step.hpp"

#include <algorithm>

#include "paths/roulette.hpp"

namespace zerovar::detail {
namespace {

constexpr int kMostCopies = 1000;  // Of one path, in all.

bool is_sharp(const ApproximationData& u) { return u.is_exact || u.is_trusted; }

// A path with less than this still to come plays roulette, and one with more is split.
Number least_to_come(const GuidedPath& path, const ApproximationData& u) {
  return (is_sharp(u) ? kNegligibleShare : 1e-2) * std::max(path.promised, path.outcome.reward);
}
Number most_to_come(const GuidedPath& path, const ApproximationData& u) {
  return u.is_trusted || path.copies_made >= kMostCopies ? Number{kInfinity} : 3 * path.promised;
}

/// Whether the path is off for good to where a formula is ever larger.
bool has_run_away(const GuidedPath& path, Number worth, const ApproximationData& u) {
  constexpr double kLongestInDoubt = 1e4;
  return u.is_formula && path.now.left == kInfinity &&
         (worth > kRunawayWorth || (!u.doubt.empty() && path.outcome.steps > kLongestInDoubt));
}

}  // namespace

/// Keeps weight * u, the reward still to come, near what was first promised; neither device changes
/// a mean. Errors in u multiply along a path, and would give the weights a heavy tail, so a path
/// that has grown heavy is split. Under the new measure a path may also never end while its weight
/// dwindles (their section 6.1), so one with next to nothing to come plays roulette.
std::optional<Step> ImportanceStep::keep_weight_in_window(GuidedPath& path, Number worth) const {
  const ApproximationData& u = guide_->u();
  Outcome& outcome = path.outcome;
  // A u that is trusted under a horizon need only be right up to a factor at each time.
  if (worth == 0 || (u.is_trusted && path.now.left < kInfinity)) return std::nullopt;
  const Number to_come = worth * path.weight;
  if (path.promised == 0) path.promised = to_come;

  if (to_come > most_to_come(path, u)) {
    const auto pieces = static_cast<int>(std::min<double>(to_come / path.promised, 8));
    path.weight /= pieces;
    path.copies_made += pieces - 1;
    outcome.was_reweighted = true;
    return Step{.copies = pieces - 1};
  }
  if (to_come < least_to_come(path, u)) {
    (is_sharp(u) ? outcome.has_faded : outcome.was_reweighted) = true;
    if (path.draws.next()[0] < 0.5) return Step{.ends_path = true};
    path.weight *= 2;
  }
  outcome.has_run_away = has_run_away(path, worth, u);
  return outcome.has_run_away ? std::optional{Step{.ends_path = true}} : std::nullopt;
}

std::optional<Range> ImportanceStep::corridor(const GuidedPath& path) const {
  if (path.promised == 0) return std::nullopt;
  return Range{least_to_come(path, guide_->u()) / path.weight,
               most_to_come(path, guide_->u()) / path.weight};
}

Step ImportanceStep::counted(GuidedPath& path, const Site& site) {
  const Tilt& tilt = appraiser_.counted(site, path.now);
  if (const auto step = keep_weight_in_window(path, tilt.to_come)) return *step;
  if (tilt.to_come == 0 && path.now.left == kInfinity && !site.discount.is_neutral()) {
    // With no u to go by, it is the discount that has to end the path.
    path.weight =
        path.roulette.play(path.weight, path.outcome.reward, guide_->experiment(), path.draws);
  }
  if (tilt.total == 0 || path.weight == 0) return {.ends_path = true};

  const std::size_t jump = choose_jump(tilt.rates, tilt.total, path.draws.next()[0]);
  path.weight *= tilt.likelihood_ratio(site, jump);
  path.pay(site.running * site.discount.mean_stay(site.total));
  path.weight *= site.discount.over_step(site.total);
  path.now.left -= 1;
  return {.jump = jump, .ends_path = path.weight == 0};
}

Step ImportanceStep::timed(GuidedPath& path, const Site& site) {
  const TimeGrid& grid = guide_->table(path.now.phase).grid;
  const std::size_t slice = grid.slice_above(path.now.left);
  const Tilt& tilt = appraiser_.timed(site, path.now, slice);
  if (const auto step = keep_weight_in_window(path, tilt.to_come)) return *step;
  const double cell_end = tilt.to_come > 0 && slice > 0 ? grid.times[slice - 1] : 0;

  const auto [choice, clock] = path.draws.next();
  const double holding = tilt.total > 0 ? to_exponential(clock) / tilt.total : kInfinity;
  const bool jumps = holding < path.now.left - cell_end;
  const double stay = jumps ? holding : path.now.left - cell_end;

  // While the path stays, its likelihood ratio grows like exp((new rate - old rate) t).
  const Discount weighing{.rate = site.discount.rate + site.total - tilt.total};
  if (site.running != 0) path.pay(site.running * weighing.summed_over(stay));
  path.weight *= weighing.over(stay);
  path.now.left = jumps ? path.now.left - holding : cell_end;
  if (!jumps) return {};

  const std::size_t jump = choose_jump(tilt.rates, tilt.total, choice);
  path.weight *= tilt.likelihood_ratio(site, jump);
  return {jump};
}

}  // namespace zerovar::detail
