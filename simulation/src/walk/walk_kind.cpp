#include "walk/walk_kind.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "series.hpp"
#include "walk/ladder.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {

Runner WalkKind::runner(const Design& design, const Options& /*options*/) const {
  if (design.method == Method::importance) return on_each_thread(steered_walks(design));
  if (design.problem().total() != nullptr) return on_each_thread(walk_totals(design));
  return on_each_thread(climbs_ladder(design.method) ? ladder_samples(design)
                                                     : walk_cycles(design));
}

bool WalkKind::is_deterministic(const ProblemData& problem) const {
  const Walk& walk = *problem.walk;
  const Phase phase = lasting_phase(problem);
  const bool is_total = problem.total() != nullptr;
  const bool stays_at_0 = walk.steps().high <= 0 && (walk.start() == 0 || !is_total);
  const bool is_over =
      is_total && !walk.starts_stationary &&
      (phase.length == 0 || evaluate(phase.until, std::array{walk.start(), 0.0, 0.0}) != 0);
  return walk.variance == 0 || stays_at_0 || is_over;
}

/// No table goes beyond a walk's reach, and hardly any path. Tilted ones have no such limit.
double WalkKind::out_of_reach(const Design& design, double estimate) const {
  const bool is_tilted = is_among(design.method, {Method::cramer, Method::minh_sorli});
  return is_tilted || design.unit != 1 ? 0 : design.problem().prospect->beyond_reach(estimate);
}

/// Steering goes there, and a control knows of them, unless they hold most of the answer.
double WalkKind::unseen_reward(const Series& series) const {
  const Design& design = series.design();
  const ProblemData& problem = design.problem();
  if (is_deterministic(problem) || design.method == Method::minh_sorli) return 0;
  const Prospect& prospect = *problem.prospect;
  const bool starts_unsteered = problem.walk->starts_stationary && problem.total() != nullptr;
  const bool is_steered = is_among(design.method, {Method::importance, Method::cramer});
  if ((is_steered && !starts_unsteered) || (has_controls(design.method) && !prospect.is_lopsided))
    return 0;
  auto tries = static_cast<double>(series.tally().count());
  // In the long run, a walk tries anew each time that the drift has undone a typical rise.
  if (design.experiment->is_ratio())
    tries = std::max(tries,
                     series.steps() * std::min(-problem.walk->mean / prospect.decay_length, 1.0));
  return prospect.rarer_than(-std::log(tries)) / design.unit;
}

Status WalkKind::list_paths(const Problem& problem, Run& run, const TakePoint& take) const {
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

}  // namespace zerovar::detail
