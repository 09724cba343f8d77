#include "designer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "coefficients.hpp"
#include "model_kind.hpp"
#include "walk/walk_fit.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kPilotPaths = 256;
constexpr double kFirstWindowSteps = 1024;
constexpr double kSlowChangesPerWindow = 4;
constexpr double kLongestFirstWindow = 1e6;

}  // namespace

Designer::Designer(Problem problem, Method method, const ApproximationData* u, Run& run,
                   double work_per_path, double window_steps)
    : problem_(std::move(problem)),
      method_(method),
      u_(u),
      run_(&run),
      work_per_path_(work_per_path),
      window_steps_(window_steps),
      pace_(kind_of(problem_.data()).pace(problem_.data(), method, run.options())) {}

Design Designer::first() {
  check_applies(problem_, method_, u_);
  if (u_ != nullptr) doubt_ = u_->doubt;
  if (problem_.data().walk) return for_walk();
  if (method_ == Method::overlapping) return design(Experiment::passage(problem_));
  if (problem_.data().total() != nullptr) return fitted(design(Experiment::total(problem_)));
  // Neither cycles nor short windows would meet a slow change.
  const SlowChange slow = unsolved_slow_change();
  const double steps = kSlowChangesPerWindow * slow.steps;
  if (steps > kFirstWindowSteps) {
    if (steps <= kLongestFirstWindow && method_ != Method::importance) return windows(steps);
    doubt_ = fmt::format(
        "'{}' changes for good only after about {:.1g} steps, so the paths may have been too short "
        "to show the long run",
        slow.variable, slow.steps);
  }
  const std::optional<Design> by_cycles = cycles();
  return by_cycles ? *by_cycles : without_cycles();
}

Design Designer::for_walk() {
  const ProblemData& problem = problem_.data();
  if (u_ != nullptr && u_->fit->walk) {
    // The tables are made here, where the clock is watched. Once it has run out no path is run.
    const WalkFit& fit = *u_->fit->walk;
    for (const Stage& stage : method_ == Method::control ? fit.control : fit.steering) {
      stage.mean(&run_->deadline());
      if (run_->deadline().has_passed()) u_ = nullptr;
      if (u_ == nullptr) break;
    }
  }
  const bool is_tamed = u_ != nullptr || (climbs_ladder(method_) && method_ != Method::maximum);
  if (!problem.prospect->has_finite_variance && !is_tamed)
    doubt_ = "the variance of these samples is infinite, so the interval is likely to be too short";
  if (problem.total() != nullptr) return design(Experiment::total(problem_));
  if (!climbs_ladder(method_)) return design(Experiment::cycle(problem_, std::array{0.0}));
  const Design draws = design(Experiment::draw(problem_));
  return fits_level_controls(method_) ? with_level_controls(draws) : draws;
}

Design Designer::with_level_controls(Design design) {
  constexpr std::size_t kMostPaths = 8192;
  constexpr double kMostWork = 2e7;
  LevelRegression regression;
  while (regression.count() < kMostPaths && work_ < kMostWork) {
    const auto outcomes = pilot(design, work_per_path_);
    if (!outcomes) return design;
    regression.add(*outcomes);
  }
  return regression.fitted(std::move(design));
}

SlowChange Designer::unsolved_slow_change() {
  if (u_ != nullptr && u_->is_exact) return {};
  const SlowChange& slow = surveyed().slowest;
  // If exits are far rarer than the change, the table holds it and nearly all that follows.
  const bool is_solved = u_ != nullptr && u_->exits && u_->split.flow * slow.steps < 1e-3;
  return is_solved ? SlowChange{} : slow;
}

const Survey& Designer::surveyed() {
  if (!survey_) {
    survey_ = kind_of(problem_.data()).survey(problem_, *run_);
    work_ += survey_->work;
  }
  return *survey_;
}

std::optional<Design> Designer::cycles() {
  auto home = u_ != nullptr ? home_of(*u_) : std::nullopt;
  if (!home && (u_ == nullptr || u_->is_formula || u_->is_all_fit())) home = surveyed().home;
  if (!home) return std::nullopt;
  Design cycles = design(Experiment::cycle(problem_, *home));
  if (method_ == Method::importance) return cycles;

  // Long cycles are worth waiting for when few of them leave the table.
  const double patience = 2e6 / std::max(cycles.split().flow, 0.01);
  const auto outcomes = pilot(cycles, std::min(patience, work_per_path_));
  was_hurried_ = !outcomes && cycles.uses_exits() && work_per_path_ < patience;
  if (!outcomes) return std::nullopt;
  if (method_ == Method::control && !u_->is_all_fit())
    return needs_fit() ? with_coefficient(cycles, *outcomes) : cycles;
  // A window's average has a known range, which can vouch for an interval when the samples cannot.
  std::vector<Sample> samples(outcomes->size());
  std::ranges::transform(*outcomes, samples.begin(),
                         [&](const Outcome& path) { return cycles.sample(path); });
  Tally tally{rough_ratio(cycles.split(), samples)};
  tally.add(samples);
  return tally.tail().largest_share < 0.25 ? std::optional{cycles} : std::nullopt;
}

Design Designer::without_cycles() {
  if (method_ == Method::importance) {
    throw MethodDoesNotApply{message_at(
        problem_.data().question.place,
        "importance sampling of a long-run average needs a state to which every path returns, and "
        "the table shows none; raise the resolution, or use the control method")};
  }
  return windows(kFirstWindowSteps);
}

Design Designer::with_more_steps(Design design, double factor) {
  pace_.step /= factor;
  design.pace = pace_;
  return design;
}

Design Designer::windows(double steps) {
  // In discrete time, each phase is a whole number.
  window_steps_ = 8 * std::ceil(std::max(steps, window_steps_) / 8);
  return fitted(design(Experiment::window(problem_, window_steps_ * surveyed().holding)));
}

std::optional<std::vector<Outcome>> Designer::pilot(const Design& design, double work_per_path) {
  const bool is_window = design.experiment->kind() == Experiment::Kind::window;
  Paths paths = Sampler{design, *run_}.next(is_window ? kLanes : kPilotPaths, work_per_path);
  const auto is_usable = [](const Outcome& path) {
    return path.is_finished && is_finite(path.reward - path.martingale);
  };
  if (paths.was_too_long || !std::ranges::all_of(paths.outcomes, is_usable)) {
    if (paths.was_too_long) work_ += kLanes * work_per_path;
    return std::nullopt;
  }
  for (const Outcome& path : paths.outcomes) work_ += path.work;
  return std::move(paths.outcomes);
}

Design Designer::fitted(Design design) {
  if (design.method != Method::control || !needs_fit()) return design;
  // The limit leaves a path that never ends to the run itself, which says so.
  const double longest = std::min(1e8, 1e5 * run_->options().time_limit);
  const auto outcomes = pilot(design, std::min(work_per_path_, longest));
  return outcomes ? with_coefficient(design, *outcomes) : design;
}

}  // namespace zerovar::detail
