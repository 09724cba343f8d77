#include "walk/walk_cycles.hpp"

#include <memory>

#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

/// Most cycles are a few steps long, so one sample is a run of them.
constexpr double kStepsPerSample = 256;

/// The steps of the stretch that belong to the cycles.
std::size_t steps_until_done(const CycleRequest& request, const Stretch& stretch, std::size_t count,
                             Cycles& cycles) {
  const double still_needed = request.fewest_steps - cycles.steps - 1;
  const auto earliest = static_cast<std::size_t>(std::max(still_needed, 0.0));
  for (std::size_t i = request.counts_idle ? 0 : earliest; i < count; ++i) {
    if (stretch.after()[i] > 0) continue;
    const double idle = -(stretch.before()[i] + stretch.increments()[i]);
    cycles.idle += idle;
    cycles.idle_squares += idle * idle;
    cycles.is_finished = ++cycles.count >= request.fewest_cycles && i >= earliest;
    if (cycles.is_finished) return i + 1;
  }
  return count;
}

/// E w = E X^2 / (-2 E X) - E I^2 / (2 E I), and a cycle's mean length is E I / (-E X) (Minh and
/// Sorli 1983). The reward is linear in w.
Outcome minh_sorli(const Cycles& cycles, const Walk& walk, std::array<double, 2> at_0_and_1) {
  const double fall = -walk.mean;
  const double length = cycles.idle / fall;
  const double waiting =
      ((walk.variance + fall * fall) * length - cycles.idle_squares) / (2 * fall);
  return {.reward = at_0_and_1[0] * length + (at_0_and_1[1] - at_0_and_1[0]) * waiting,
          .elapsed = length};
}

}  // namespace

Cycles run_cycles(const CycleRequest& request, Stretch& stretch, Dice& dice, Batch& batch) {
  Cycles cycles;
  double w = 0;
  for (Pacer pacer; !cycles.is_finished;) {
    const std::size_t count = cycles.steps < request.fewest_steps ? kLanes : pacer.next();
    if (cycles.steps >= request.fewest_steps &&
        pacer.should_end(batch, kWorkPerPlainStep * cycles.steps))
      break;
    stretch.take_steps(w, 0, count, *request.increments, dice);
    const std::size_t taken = steps_until_done(request, stretch, count, cycles);
    cycles.steps += static_cast<double>(taken);
    cycles.reward += stretch.running_sum(taken);
    if (request.control != nullptr) {
      const Gain gain = stretch.gain(*request.control, taken);
      cycles.gain.martingale += gain.martingale;
      cycles.gain.slack += gain.slack;
    }
    w = stretch.after()[taken - 1];
  }
  return cycles;
}

WalkWorker walk_cycles(const Design& design) {
  const Problem& problem = design.experiment->problem();
  const bool is_minh_sorli = design.method == Method::minh_sorli;
  const Stage* control =
      design.method == Method::control ? &design.u->fit->walk->control.front() : nullptr;
  const Expression reward = lasting_phase(problem.data()).running;
  const std::array ends{evaluate_at(reward, 0), evaluate_at(reward, 1)};
  return [=, program = WalkProgram{problem},
          increments = Increments{*problem.data().walk}](Batch& batch) {
    Dice dice{batch.plan().stream};
    Stretch stretch{program};
    const double work =
        program.work_per_step + (control != nullptr ? kWorkPerControlledStep : kWorkPerPlainStep);
    run_each_path(batch, dice, [&](std::uint64_t /*path*/) {
      const Cycles cycles = run_cycles({&increments, control, kStepsPerSample, 1, is_minh_sorli},
                                       stretch, dice, batch);
      Outcome outcome = is_minh_sorli
                            ? minh_sorli(cycles, *program.problem.data().walk, ends)
                            : Outcome{cycles.reward, cycles.gain.martingale, cycles.steps};
      outcome.slack = cycles.gain.slack;
      outcome.steps = cycles.steps;
      outcome.work = kWorkPerPath + work * cycles.steps;
      outcome.is_finished = cycles.is_finished;
      return outcome;
    });
  };
}

}  // namespace zerovar::detail
