#include "paths/importance_step.hpp"

#include <algorithm>

namespace zerovar::detail {
namespace {

/// A truncated u is too low near its edge, at times by orders of magnitude. So no jump is taken to
/// be worth less than this share of the state that it leaves.
constexpr double kDefensiveShare = 1.0 / 16;

/// Keeps weight * u, the reward still to come, near what was first promised; neither device changes
/// a mean. Errors in u multiply along a path, and would give the weights a heavy tail, so a path
/// that has grown heavy is split. Under the new measure a path may also never end while its weight
/// dwindles (their section 6.1), so one with next to nothing to come plays roulette.
std::optional<Step> keep_weight_in_window(GuidedPath& path, double worth, bool is_exact) {
  constexpr int kMostCopies = 1000;  // Of one path, in all.
  // Roulette adds noise of this size, and an exact u leaves no other.
  const double negligible = is_exact ? 1e-14 : 1e-2;
  const double to_come = worth * path.weight;
  if (path.promised == 0) path.promised = to_come;

  if (to_come > 3 * path.promised && path.copies_made < kMostCopies) {
    const auto pieces = static_cast<int>(std::min(to_come / path.promised, 8.0));
    path.weight /= pieces;
    path.copies_made += pieces - 1;
    return Step{.copies = pieces - 1};
  }
  if (to_come < negligible * std::max(path.promised, path.outcome.reward)) {
    if (path.draws.next()[0] < 0.5) return Step{.ends_path = true};
    path.weight *= 2;
  }
  return std::nullopt;
}

}  // namespace

double ImportanceStep::appraise(const Reading& u, double here, const Site& site) {
  worth_.resize(site.rates.size());
  double known_rate = 0;
  for (std::size_t i = 0; i < worth_.size(); ++i) {
    worth_[i] = std::max(0.0, u(site.targets[i]));
    if (worth_[i] > 0) known_rate += site.rates[i];
  }
  if (!(here > 0)) here = known_rate > 0 ? total_worth(site) / known_rate : 0;
  if (!(here > 0)) {
    std::ranges::fill(worth_, 1);
    return 0;
  }
  // Flooring u keeps every rewarding path possible, which unbiasedness needs (their Theorem 1).
  const double floor = guide_->u().is_exact ? 0 : kDefensiveShare * here;
  for (std::size_t i = 0; i < worth_.size(); ++i) {
    if (!u.is_proved(site.targets[i]))
      worth_[i] = worth_[i] > 0 ? std::max(worth_[i], floor) : here;
  }
  return here;
}

double ImportanceStep::total_worth(const Site& site) const {
  double total = 0;
  for (std::size_t i = 0; i < worth_.size(); ++i) total += site.rates[i] * worth_[i];
  return total;
}

std::size_t ImportanceStep::choose_by_worth(const Site& site, double target) const {
  return choose(worth_.size(), [&](std::size_t i) { return site.rates[i] * worth_[i]; }, target);
}

Step ImportanceStep::counted(GuidedPath& path, const Site& site) {
  const double reward = site.running / site.total;
  const double here =
      appraise(guide_->after_step(path.phase, path.time_left),
               Reading::at(guide_->table(path.phase), path.time_left)(path.state), site);
  if (here > 0) {
    if (const auto step = keep_weight_in_window(path, here, guide_->u().is_exact)) return *step;
  }
  // The step's reward counts as paid on the jump, so that paths still head for an end where u is
  // zero (their Remark 3).
  for (double& worth : worth_) worth += std::abs(reward);
  const double total = total_worth(site);
  if (total == 0) return {.ends_path = true};

  const std::size_t jump = choose_by_worth(site, path.draws.next()[0] * total);
  path.weight *= total / site.total / worth_[jump];
  path.pay(reward);
  path.time_left -= 1;
  return {jump};
}

Step ImportanceStep::timed(GuidedPath& path, const Site& site) {
  // The ideal rates grow without bound toward the horizon. So u is held constant over each cell of
  // its grid, and the weights are those of the rates really simulated.
  const ValueTable& table = guide_->table(path.phase);
  const std::size_t slice = table.grid.slice_above(path.time_left);
  const Reading u = Reading::across(table, slice);
  const double known = appraise(u, u(path.state), site);
  if (known > 0) {
    if (const auto step = keep_weight_in_window(path, known, guide_->u().is_exact)) return *step;
  }
  const double here = known > 0 ? known : 1;
  const double cell_end = known > 0 ? table.grid.times[slice - 1] : 0;

  const auto [choice, clock] = path.draws.next();
  const double total = total_worth(site);
  const double rate = total / here;
  const double holding = rate > 0 ? to_exponential(clock) / rate : kInfinity;
  const bool jumps = holding < path.time_left - cell_end;
  const double stay = jumps ? holding : path.time_left - cell_end;

  // While the path stays, its likelihood ratio grows like exp((new rate - old rate) t).
  const double growth = (rate - site.total) * stay;
  if (site.running != 0)
    path.pay(site.running * stay * (growth == 0 ? 1 : std::expm1(growth) / growth));
  path.weight *= std::exp(growth);
  path.time_left = jumps ? path.time_left - holding : cell_end;
  if (!jumps) return {};

  const std::size_t jump = choose_by_worth(site, choice * total);
  path.weight *= here / worth_[jump];
  return {jump};
}

}  // namespace zerovar::detail
