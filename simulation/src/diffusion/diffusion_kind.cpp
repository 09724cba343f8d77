#include "diffusion/diffusion_kind.hpp"

#include <algorithm>

#include "diffusion/diffusion_paths.hpp"

namespace zerovar::detail {

Runner DiffusionKind::runner(const Design& design, const Options& /*options*/) const {
  const Course course{design.experiment.get(),
                      design.method != Method::plain ? &design.u->fit.value() : nullptr,
                      design.method == Method::importance, design.pace};
  return on_each_thread([paths = DiffusionPaths{course}](Batch& batch) { paths.run(batch); });
}

std::string_view DiffusionKind::obstacle_to(Method method, const ProblemData& problem) const {
  if (method != Method::importance || problem.total() != nullptr) return "";
  return "the long run of a diffusion takes the control method, not importance sampling";
}

Pace DiffusionKind::pace(const ProblemData& problem, Method method, const Options& options) const {
  return first_pace(problem, method, options.steps);
}

Survey DiffusionKind::survey(const Problem& problem, Run& /*run*/) const {
  return {.holding = natural_step(problem.data()), .is_irreducible = true};
}

bool DiffusionKind::is_deterministic(const ProblemData& problem) const {
  const auto has_noise = [](const Equation& equation) { return equation.motion.has_noise(); };
  return lasting_phase(problem).length == 0 ||
         std::ranges::none_of(problem.diffusion->equations, has_noise);
}

Status DiffusionKind::list_paths(const Problem& problem, Run& run, const TakePoint& take) const {
  constexpr std::uint64_t kUsualSteps = 250;
  const ProblemData& data = problem.data();
  const bool has_horizon = end_of_paths(data).horizon < kInfinity;
  const auto steps = run.options().steps ? run.options().steps
                     : has_horizon       ? std::optional{kUsualSteps}
                                         : std::nullopt;
  const Experiment experiment = Experiment::total(problem);
  const DiffusionPaths paths{
      {&experiment, nullptr, false, {first_pace(data, Method::plain, steps).step}, true}};
  const Stream stream = run.new_stream();
  return run_paths(run, [&](std::uint64_t path) {
    take({path, 0, as_written(*data.diffusion, data.diffusion->start())});
    Onlooker onlooker{[&](const Visit& visit, std::span<const double> state) {
      if (visit.time > 0) take({path, visit.time, as_written(*data.diffusion, state)});
    }};
    onlooker.wants_round_times = true;
    Batch batch{{&experiment, stream, path, 1}, run.deadline(), 1};
    paths.run(batch, &onlooker);
    return batch.outcomes().front().is_finished;
  });
}

}  // namespace zerovar::detail
