#include <zerovar/simulation/sample.hpp>

#include <algorithm>
#include <cmath>

#include <map>
#include "diffusion/diffusion_paths.hpp"
#include "paths/tracer.hpp"
#include "resets.hpp"
#include "run.hpp"
#include "walk/ladder.hpp"

namespace zerovar {
namespace detail {
namespace {

using TakePoint = std::function<void(const PathPoint&)>;
/// Runs the path of that number. Returns false if the deadline passed.
using PathRunner = std::function<bool(std::uint64_t)>;

Status run_paths(Run& run, const PathRunner& run_path) {
  for (std::uint64_t path = 0; path < run.options().samples.value_or(1); ++path) {
    if (run.deadline().has_passed() || !run_path(path)) return run.cut_short();
    run.progress().samples = path + 1;
  }
  return Status::converged;
}

/// When a path ends, whatever it is paid.
struct PathEnd {
  double horizon = 0;
  Expression until;
};

PathEnd end_of_paths(const ProblemData& problem) {
  if (const auto& passage = problem.question.passage) return {kInfinity, passage->target};
  const Total* total = problem.total();
  PathEnd end{0, total != nullptr ? total->phases.back().until : 0};
  for (const Phase& phase : total != nullptr ? total->phases : std::vector<Phase>(1))
    end.horizon += phase.length;
  if (end.horizon < kInfinity || !end.until.is(0)) return end;
  throw error_at(problem.question.place,
                 "nothing ends a path of this question; give 'horizon' or 'until'");
}

std::shared_ptr<const Chain> traced_chain(const ProblemData& problem) {
  return problem.question.passage ? problem.question.passage->chain : problem.chain;
}

/// The phases that end with resets, by the time at which they end.
std::map<double, const Phase*> resets_by_time(const ProblemData& problem) {
  std::map<double, const Phase*> resets;
  if (problem.total() == nullptr) return resets;
  double time = 0;
  for (const Phase& phase : problem.total()->phases) {
    time += phase.length;
    if (!phase.resets.empty()) resets.emplace(time, &phase);
  }
  return resets;
}

Status sample_chain(const ProblemData& problem, Run& run, const TakePoint& take) {
  const PathEnd end = end_of_paths(problem);
  const CompiledChain compiled = compile(traced_chain(problem), std::array{end.until});
  const std::map<double, const Phase*> resets = resets_by_time(problem);
  Tracer tracer{compiled};
  const Stream stream = run.new_stream();
  return run_paths(run, [&](std::uint64_t path) {
    tracer.start(0, {stream, Purpose::step, path});
    double time = 0;
    while (!run.deadline().has_passed()) {
      tracer.evaluate(1);
      const std::vector<double> state = tracer.block().values(0);
      take({path, time, state});
      const bool is_absorbed = tracer.is_absorbed(0);
      const auto reset = resets.upper_bound(time);
      if (tracer.block().observed(0, 0) != 0 || time == end.horizon ||
          (is_absorbed && end.horizon == kInfinity && reset == resets.end()))
        return true;
      time += is_absorbed && problem.time() == Time::continuous ? kInfinity : tracer.jump(0);
      if (reset != resets.end() && time > reset->first) {
        time = reset->first;
        tracer.place(0, after_resets(*problem.chain, *reset->second, state));
      }
      if (time <= end.horizon) continue;
      take({path, end.horizon, state});
      return true;
    }
    return false;
  });
}

Status sample_walk(const Problem& problem, Run& run, const TakePoint& take) {
  const ProblemData& data = problem.data();
  const Walk& walk = *data.walk;
  const bool is_draw = data.total() == nullptr;
  if (const std::string cause = is_draw ? obstacle_to_exact_draws(walk) : ""; !cause.empty())
    throw error_at(data.question.place,
                   "there are no exact draws, since " + cause + "; give 'horizon' for paths");
  const double horizon = is_draw ? 0 : end_of_paths(data).horizon;
  const auto records =
      is_draw || walk.starts_stationary ? std::optional{RecordWalk{walk}} : std::nullopt;
  const WalkProgram program{problem};
  const Increments increments{walk};
  Stretch stretch{program};
  Batch batch{{nullptr, run.new_stream(), 0, 0}, run.deadline(), 1};
  Dice dice{batch.plan().stream};
  return run_paths(run, [&](std::uint64_t path) {
    dice.start(path);
    const auto follow = [&](double w) {
      double time = 0;
      while (!run.deadline().has_passed()) {
        stretch.take_steps(w, time, kLanes, increments, dice);
        for (std::size_t i = 0; i < kLanes; ++i) {
          take({path, time, {&stretch.before()[i], 1}});
          if (time++ == horizon || stretch.output(WalkProgram::until)[i] != 0)
            return Outcome{.is_finished = true};
        }
        w = stretch.after().back();
      }
      return Outcome{};
    };
    return from_start(walk, records, dice, batch, follow).is_finished;
  });
}

Status sample_diffusion(const Problem& problem, Run& run, const TakePoint& take) {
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

}  // namespace
}  // namespace detail

std::vector<std::string> variable_names(const Problem& problem) {
  const auto chain = detail::traced_chain(problem.data());
  std::vector<std::string> names;
  for (const detail::Variable& variable :
       chain != nullptr ? std::span{chain->variables} : problem.data().variables())
    names.push_back(variable.name);
  return names;
}

Status sample(const Problem& problem, const Options& options,
              const std::function<void(const PathPoint&)>& take) {
  detail::Run run{options};
  run.progress().stage = "sampling";
  const detail::ProblemData& data = problem.data();
  if (data.chain) return detail::sample_chain(data, run, take);
  if (data.walk) return detail::sample_walk(problem, run, take);
  if (data.diffusion) return detail::sample_diffusion(problem, run, take);
  throw detail::error_at(data.question.place,
                         "paths can be sampled from a chain, a diffusion, a queue or a walk");
}

}  // namespace zerovar
