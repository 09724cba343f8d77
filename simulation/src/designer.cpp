#include "designer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <zerovar/models/process.hpp>

#include "walk/walk_fit.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kPilotPaths = 256;
constexpr double kFirstWindowSteps = 1024;
constexpr double kSlowChangesPerWindow = 4;
constexpr double kLongestFirstWindow = 1e6;

bool has_negative_reward(const ApproximationData& u) {
  return std::ranges::any_of(u.phases, [](const ValueTable& phase) {
    return std::ranges::any_of(phase.pay, [](double pay) { return pay < 0; });
  });
}

/// Regresses the reward on the martingale. A u that is right needs the coefficient 1, and so that
/// is kept unless the pilot has seen enough to know better.
Design with_coefficient(Design design, std::span<const Outcome> outcomes) {
  const bool is_cycle = design.experiment->kind() == Experiment::Kind::cycle;
  const double average = is_cycle ? design.u->summary.value.value_or(0) : Number{};
  Design bare = design;
  bare.coefficient = 0;
  bare.unit = design.unit_for(outcomes, true);
  Tally rewards;  // With the martingales as their companions.
  Tally martingales;
  for (const Outcome& outcome : outcomes) {
    const Sample plain = bare.sample(outcome);
    const double martingale = bare.sample({.reward = outcome.martingale}).value;
    rewards.add(std::array{Sample{plain.value - average * plain.companion, martingale}});
    martingales.add(std::array{Sample{martingale}});
  }
  if (rewards.tail().is_flat) return design;

  const Wide spread = rewards.variance_of_companion();
  auto fitted = static_cast<double>(spread > 0 ? rewards.covariance() / spread : 1);
  // A martingale whose large moves the pilot has missed would be scaled up far too much.
  if (!martingales.tail().is_light()) fitted = std::clamp(fitted, 0.0, 1.5);
  const bool has_seen_enough = rewards.tail().largest_share < 0.25;
  if (has_seen_enough || rewards.variance(fitted) < rewards.variance(1) / 4)
    design.coefficient = fitted;

  // A step costs several times more with the martingale. The exits alone do not.
  if (has_seen_enough && design.uses_exits() &&
      rewards.variance(fitted) > rewards.variance(0) / 2) {
    design.method = Method::plain;
  }
  return design;
}

}  // namespace

void check_applies(const Problem& problem, Method method, const ApproximationData* u) {
  const ProblemData& data = problem.data();
  const auto refuse_if = [&](bool is_lacking, std::string_view cause) {
    if (is_lacking) throw MethodDoesNotApply{message_at(data.question.place, cause)};
  };
  if (method == Method::control) {
    refuse_if(data.process && !data.process->has_expected_u,
              "the control needs a process with 'u' and 'expected_u'");
  } else if (method == Method::importance) {
    if (has_negative_reward(*u)) throw signed_rewards(data.question);
    refuse_if(data.process && !data.process->has_tilted_step,
              "importance sampling needs a process with 'tilted_step'");
    refuse_if(data.diffusion && data.total() == nullptr,
              "the long run of a diffusion takes the control method, not importance sampling");
    refuse_if(u->is_formula && data.total() == nullptr,
              "in the long run, your own u serves the control method, not importance sampling");
    refuse_if(u->is_all_fit() && !u->fit->can_steer(),
              "this solver's u serves the control method, not importance sampling");
  } else if (method == Method::simple || method == Method::overlapping) {
    refuse_if(!data.question.passage,
              fmt::format("the method '{}' needs the measure 'passage-time'", name_of(method)));
  } else if (method != Method::plain) {
    const std::string lack = walk_method_needs(method, data);
    refuse_if(!lack.empty(), fmt::format("the method '{}' needs {}", name_of(method), lack));
  }
}

Design design_of(Experiment experiment, Method method, const ApproximationData* u) {
  const bool is_unsolved = u != nullptr && u->problem.data().walk && !u->fit->walk;
  const bool has_values =
      u != nullptr && !is_unsolved && (u->is_formula || u->fit || !u->phases.empty());
  const bool is_plain = needs_u(method) ? !has_values : method == Method::simple;
  Design design{std::make_shared<const Experiment>(std::move(experiment)),
                is_plain ? Method::plain : method, u};
  if (design.uses_exits()) design.unit = u->split.unit;
  return design;
}

std::optional<std::vector<double>> home_of(const ApproximationData& u) {
  if (u.is_all_fit()) return u.fit->home;
  if (!u.regeneration) return std::nullopt;
  const StateCodec codec{u.problem.data().chain->variables};
  return codec.unpack(u.table->states()[u.regeneration->state]);
}

Designer::Designer(Problem problem, Method method, const ApproximationData* u, Run& run,
                   double work_per_path, double window_steps)
    : problem_(std::move(problem)),
      method_(method),
      u_(u),
      run_(&run),
      work_per_path_(work_per_path),
      window_steps_(window_steps) {
  if (problem_.data().diffusion) pace_ = first_pace(problem_.data(), method, run.options().steps);
}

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
  const bool is_fitted = method_ == Method::maximum_control || method_ >= Method::ladder_control;
  return is_fitted ? with_level_controls(draws) : draws;
}

Design Designer::with_level_controls(Design design) {
  constexpr std::size_t kMostPaths = 8192;
  constexpr double kMostWork = 2e7;
  // Each has a control as its companion. The difference keeps the digits that matter.
  Tally by_first;
  Tally by_second;
  Tally controls;
  while (controls.count() < kMostPaths && work_ < kMostWork) {
    const auto outcomes = pilot(design, work_per_path_);
    if (!outcomes) return design;
    for (const Outcome& path : *outcomes) {
      const double difference = path.reward - path.martingale;
      by_first.add(std::array{Sample{difference, path.martingale}});
      by_second.add(std::array{Sample{difference, path.second_control}});
      controls.add(std::array{Sample{path.martingale, path.second_control}});
    }
  }
  if (by_first.tail().is_flat || controls.tail().is_flat) return design;
  const Wide first = controls.variance(0);
  const Wide second = controls.variance_of_companion();
  const Wide both = controls.covariance();
  const Wide determinant = first * second - both * both;
  if (method_ == Method::ladder_controls && determinant > 1e-9 * first * second) {
    design.second_coefficient = static_cast<double>(
        (first * by_second.covariance() - both * by_first.covariance()) / determinant);
  }
  design.coefficient +=
      static_cast<double>((by_first.covariance() - both * design.second_coefficient) / first);
  return design;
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
    survey_ = problem_.data().chain ? survey(problem_, run_->new_stream()) : Survey{};
    if (problem_.data().diffusion) {
      survey_->holding = natural_step(problem_.data());
      survey_->is_irreducible = true;
    }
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
