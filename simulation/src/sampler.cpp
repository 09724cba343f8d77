#include "sampler.hpp"

#include <algorithm>
#include <utility>

#include "paths/guided_paths.hpp"
#include "paths/plain_paths.hpp"
#include "paths/process_paths.hpp"

namespace zerovar::detail {
namespace {

void run_batch(Batch& batch, const Design& design) {
  if (design.experiment->problem().data().process) {
    batch.run([&](Batch& share) { run_process_paths(share, design.method); });
    return;
  }
  if (design.method == Method::plain) {
    batch.run(run_plain_paths);
    return;
  }
  const bool is_control = design.method == Method::control;
  const Guide guide{*design.experiment, *design.u, design.method};
  batch.run(
      [&](Batch& share) { (is_control ? run_control_paths : run_importance_paths)(share, guide); });
}

}  // namespace

Sample Design::sample(const Outcome& outcome) const {
  const Number paid = outcome.reward - coefficient * outcome.martingale;
  const double value = unit == 1 ? paid : paid / unit;
  if (experiment->kind() == Experiment::Kind::total) return {value};
  if (experiment->kind() == Experiment::Kind::cycle) return {value, outcome.elapsed};
  const double earlier = outcome.earlier_reward - coefficient * outcome.earlier_martingale;
  return {value / experiment->phases()[2].length, earlier / experiment->phases()[1].length};
}

Number Design::unit_for(std::span<const Outcome> outcomes, bool may_shrink) const {
  constexpr double kWidest = 1e250;
  if (experiment->kind() != Experiment::Kind::total) return unit;
  Number largest = 0;
  for (const Outcome& outcome : outcomes) {
    const Number size = outcome.reward.abs() + outcome.martingale.abs();
    if (outcome.is_finished && is_finite(size)) largest = std::max(largest, size);
  }
  const bool is_too_small =
      may_shrink && split().collected == 0 && largest > 0 && largest * kWidest < unit;
  return is_too_small || largest > kWidest * unit ? largest : unit;
}

double rough_ratio(const ExitSplit& split, std::span<const Sample> samples) {
  Tally tally;
  tally.add(samples);
  const Wide length = samples.empty() ? 0 : split.length(tally.mean_companion());
  return length > 0 ? static_cast<double>(split.reward(tally.mean_value()) / length) : 0;
}

Paths Sampler::next(std::size_t count, double work_per_path) {
  BatchPlan plan{design_.experiment.get(), stream_, done_, count};
  plan.work_per_path = work_per_path;
  if (design_.uses_exits()) {
    plan.exits = run_->exits_of(design_.u->exits).take(count, run_->deadline());
    plan.table = design_.u->table.get();
    if (plan.exits.empty()) return {std::vector<Outcome>(count)};
  }
  done_ += count;

  Batch batch{plan, run_->deadline(), run_->threads()};
  run_batch(batch, design_);
  Paths paths{batch.take_outcomes(), batch.was_too_long(), batch.deadlock()};
  for (std::size_t i = 0; i < plan.exits.size(); ++i) {
    Outcome& outcome = paths.outcomes[i];
    const Number weight = plan.exits[i].weight;
    outcome.reward *= weight;
    outcome.martingale *= weight;
    outcome.elapsed = outcome.elapsed * weight;
  }
  return paths;
}

}  // namespace zerovar::detail
