#include "sampler.hpp"

#include <algorithm>

#include "paths/guided_paths.hpp"
#include "paths/plain_paths.hpp"

namespace zerovar::detail {
namespace {

void run_batch(Batch& batch, const Design& design) {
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
  const double value = outcome.reward - coefficient * outcome.martingale;
  if (experiment->kind() == Experiment::Kind::total) return {value};
  if (experiment->kind() == Experiment::Kind::cycle) return {value, outcome.elapsed};
  const double earlier = outcome.earlier_reward - coefficient * outcome.earlier_martingale;
  return {value / experiment->phases()[2].length, earlier / experiment->phases()[1].length};
}

double rough_ratio(const ExitSplit& split, std::span<const Sample> samples) {
  const double share = split.flow / static_cast<double>(samples.size());
  double reward = split.collected;
  double length = split.collected_time;
  for (const auto [value, companion] : samples) {
    reward += share * value;
    length += share * companion;
  }
  return length > 0 ? reward / length : 0;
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
  Paths paths{
      {batch.outcomes().begin(), batch.outcomes().end()}, batch.was_too_long(), batch.deadlock()};
  for (std::size_t i = 0; i < plan.exits.size(); ++i) {
    Outcome& outcome = paths.outcomes[i];
    for (double* sum : {&outcome.reward, &outcome.martingale, &outcome.elapsed})
      *sum *= plan.exits[i].weight;
  }
  return paths;
}

}  // namespace zerovar::detail
