#include "sampler.hpp"

#include <algorithm>
#include <utility>

#include "diffusion/diffusion_paths.hpp"
#include "passage/passage_paths.hpp"
#include "paths/guided_paths.hpp"
#include "paths/plain_paths.hpp"
#include "paths/process_paths.hpp"
#include "paths/residual_control.hpp"
#include "paths/steered_paths.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

/// Runs the paths of a batch. What it has to compile is compiled once, here.
std::function<void(Batch&)> runner_for(const Design& design, const Options& options) {
  const auto on_each_thread = [](auto worker) {
    return [worker = std::move(worker)](Batch& batch) { batch.run(worker); };
  };
  const Experiment& experiment = *design.experiment;
  const Method method = design.method;
  if (experiment.problem().data().process)
    return on_each_thread([method](Batch& batch) { run_process_paths(batch, method); });
  if (experiment.problem().data().diffusion) {
    const Course course{&experiment, method != Method::plain ? &design.u->fit.value() : nullptr,
                        method == Method::importance, design.pace};
    return on_each_thread([paths = DiffusionPaths{course}](Batch& batch) { paths.run(batch); });
  }
  if (experiment.problem().data().walk) return on_each_thread(walk_worker(design));
  if (method == Method::overlapping) return on_each_thread(passage_worker(experiment.problem()));
  if (method == Method::plain) return on_each_thread([](Batch& batch) { run_plain_paths(batch); });

  const Fit* fit = design.u->is_all_fit() ? &design.u->fit.value() : nullptr;
  if (fit != nullptr && method == Method::importance) {
    return on_each_thread([steered = SteeredChain{experiment, *fit}](Batch& batch) {
      run_steered_paths(batch, steered);
    });
  }
  if (fit != nullptr && fit->drift)
    return [control = ResidualControl{experiment, *fit}](Batch& batch) { control.run(batch); };
  const double spare_bytes = static_cast<double>(options.memory_limit) / 8;
  return [paths = GuidedPaths{experiment, *design.u, method, spare_bytes}](Batch& batch) mutable {
    paths.run(batch);
  };
}

/// Enough to tell designs apart that come of solves which were cut short at different points.
std::vector<double> traits_of(const Design& design) {
  std::vector<double> traits{static_cast<double>(design.method), design.pace.step,
                             static_cast<double>(design.pace.partner)};
  if (design.u == nullptr) return traits;
  const SolverSummary& u = design.u->summary;
  traits.insert(traits.end(), {static_cast<double>(u.resolution), u.value.value_or(0),
                               design.u->split.collected, design.u->split.flow});
  return traits;
}

}  // namespace

Sample Design::sample(const Outcome& outcome) const {
  const Number paid = outcome.reward - coefficient * outcome.martingale -
                      second_coefficient * outcome.second_control;
  const double value = unit == 1 ? paid : paid / unit;
  if (experiment->kind() == Experiment::Kind::total) return {value};
  if (experiment->is_ratio()) return {value, outcome.elapsed};
  const double earlier = outcome.earlier_reward - coefficient * outcome.earlier_martingale;
  return {value / experiment->phases()[2].length, earlier / experiment->phases()[1].length};
}

Number Design::unit_for(std::span<const Outcome> outcomes, bool may_shrink) const {
  constexpr double kWidest = 1e250;
  if (experiment->kind() != Experiment::Kind::total || pace.step > 0) return unit;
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

Sampler::Sampler(Design design, Run& run)
    : design_(std::move(design)),
      run_(&run),
      stream_(run.new_stream()),
      runner_(runner_for(design_, run.options())) {}

Paths Sampler::next(std::size_t count, double work_per_path) {
  BatchPlan plan{design_.experiment.get(), stream_, done_, count};
  plan.work_per_path = work_per_path;
  plan.work_so_far = work_;
  if (design_.uses_exits()) {
    plan.exits = run_->exits_of(design_.u->exits).take(count, run_->deadline());
    plan.table = design_.u->table.get();
    if (plan.exits.empty()) return {std::vector<Outcome>(count)};
  }
  done_ += count;

  Paths paths = run_->teamwork().run(plan, traits_of(design_), runner_);
  if (!paths.was_too_long) {
    for (const Outcome& outcome : paths.outcomes) work_ += outcome.work;
  }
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
