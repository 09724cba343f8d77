#include "sampler.hpp"

#include <utility>
#include <vector>

#include "model_kind.hpp"

namespace zerovar::detail {
namespace {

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

Sampler::Sampler(Design design, Run& run)
    : design_(std::move(design)),
      run_(&run),
      stream_(run.new_stream()),
      runner_(kind_of(design_.problem()).runner(design_, run.options())) {}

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
    outcome.work += design_.u->exits->work_per_exit();
  }
  return paths;
}

}  // namespace zerovar::detail
