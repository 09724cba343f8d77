#include "passage_time.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "designer.hpp"
#include "passage/passage_reward.hpp"
#include "simulator.hpp"

namespace zerovar::detail {
namespace {

// In units of about a nanosecond.
constexpr double kWorkForPassagePilot = 2e7;
constexpr double kWorkWithoutSolver = 4e9;

/// Nothing if passages are too long for a pilot, or show no variance.
std::optional<double> pilot_overlap_ratio(const Problem& problem, Run& run) {
  constexpr std::size_t kPassages = 256;
  Sampler sampler{design_of(Experiment::passage(problem), Method::overlapping, nullptr), run};
  std::vector<Outcome> passages;
  double work = 0;
  while (work < kWorkForPassagePilot && passages.size() < 64 * kPassages) {
    const Paths paths = sampler.next(kPassages, 32 * kWorkForPassagePilot / kPassages);
    if (paths.was_too_long || !std::ranges::all_of(paths.outcomes, &Outcome::is_finished))
      return std::nullopt;
    for (const Outcome& passage : paths.outcomes) work += passage.work;
    passages.insert(passages.end(), paths.outcomes.begin(), paths.outcomes.end());
  }
  return overlap_ratio(problem.data(), passages);
}

}  // namespace

std::optional<Result> estimate_passage(const Problem& problem, Run& run) {
  run.progress().stage = "running pilots";
  const std::optional<double> ratio = pilot_overlap_ratio(problem, run);
  Method method = run.options().method;
  std::string choice;
  if (method == Method::automatic) {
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
  result.overlap_ratio = ratio;
  result.choice = choice;
  return result;
}

}  // namespace zerovar::detail
