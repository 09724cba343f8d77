#include "passage_time.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "designer.hpp"
#include "passage/passage_reward.hpp"
#include "refiner.hpp"
#include "simulator.hpp"

namespace zerovar::detail {
namespace {

// In units of about a nanosecond.
constexpr double kWorkForPassagePilot = 2e7;
constexpr double kWorkWithoutSolver = 4e9;

/// None if they are too long for a pilot.
std::vector<Outcome> pilot_passages(const Problem& problem, Run& run) {
  constexpr std::size_t kPassages = 256;
  Sampler sampler{design_of(Experiment::passage(problem), Method::overlapping, nullptr), run};
  std::vector<Outcome> passages;
  double work = 0;
  while (work < kWorkForPassagePilot && passages.size() < 64 * kPassages) {
    const Paths paths = sampler.next(kPassages, 32 * kWorkForPassagePilot / kPassages);
    if (paths.was_too_long || !std::ranges::all_of(paths.outcomes, &Outcome::is_finished))
      return {};
    for (const Outcome& passage : paths.outcomes) work += passage.work;
    passages.insert(passages.end(), paths.outcomes.begin(), paths.outcomes.end());
  }
  return passages;
}

/// A rare detour can outweigh all the passages that were seen. A small table may show it.
bool is_refuted(const Result& result, const Problem& problem, Run& run) {
  if (!truncation_needs(problem.data()).empty()) return false;
  Refiner refiner{problem, "truncation", run};
  refiner.refine_within(kWorkForPassagePilot, true);
  const Interval bounds = refiner.solver().bounds();
  const Number margin = width_of(result.interval) / 2;
  return bounds.low > result.interval.high + margin || bounds.high < result.interval.low - margin;
}

}  // namespace

std::optional<Result> estimate_passage(const Problem& problem, Run& run) {
  run.progress().stage = "running pilots";
  const std::vector<Outcome> passages = pilot_passages(problem, run);
  const std::optional<double> ratio = overlap_ratio(problem.data(), passages);
  Method method = run.options().method;
  std::string choice;
  const auto is_infinite = [](const Outcome& passage) { return !is_finite(passage.reward); };
  if (method == Method::automatic && std::ranges::any_of(passages, is_infinite)) {
    method = Method::overlapping;
  } else if (method == Method::automatic) {
    if (!ratio) return std::nullopt;
    method = *ratio < 1 ? Method::overlapping : Method::simple;
    if (!run.options().samples &&
        forecast(problem, method, nullptr, run, 4 * kWorkForPassagePilot).work > kWorkWithoutSolver)
      return std::nullopt;
    choice = fmt::format(
        "the {} estimator, since a pilot gave the overlapping one {:.2g} times the variance of the "
        "simple one",
        name_of(method), *ratio);
  }
  Result result = simulate(problem, method, nullptr, run);
  if (!choice.empty() && is_refuted(result, problem, run)) return std::nullopt;
  result.overlap_ratio = ratio;
  result.choice = choice;
  return result;
}

}  // namespace zerovar::detail
