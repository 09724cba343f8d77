// The estimators of a diffusion, compiled into one program for a step and one for a path's end.
// With the weight w (the discount, times the likelihood ratio) and the residual r of u, a path
// gives
//
//     u(0, x0) + integral of w r dt + integral of w u' dL + w_end (payoff - u),
//
// where L is the push of reflection. The integral is a sum over the steps' ends. These are shifted
// together by a random share of a step, so the sum has no bias of its own.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "approximation/fit.hpp"
#include "diffusion/pace.hpp"
#include "expression/program.hpp"
#include "paths/experiment.hpp"

namespace zerovar::detail {

/// What all the paths of a design have in common.
struct Course {
  const Experiment* experiment;
  const Fit* fit;  // Null for plain paths.
  bool is_tilted;
  Pace pace;
  bool is_pilot = false;

  [[nodiscard]] const ProblemData& problem() const { return experiment->problem().data(); }
  /// Whether paths start at a random tick. An integral needs that, and so does a stop set that
  /// opens or closes: on fixed ticks a path and its partner could round that time alike.
  [[nodiscard]] bool is_shifted() const {
    const Phase& phase = experiment->phases().front();
    return fit != nullptr || is_pilot || !phase.running.is(0) ||
           variables_read(phase.until).contains(problem().diffusion->size());
  }
};

struct Scheme {
  /// The first registers of both programs. The state follows, and then the random numbers.
  enum Slot : std::uint8_t {
    tick,  // The time, in steps of the main path. It starts at 0 or below.
    log_weight,
    reward,  // As plain simulation would count it.
    sample,
    earlier_reward,  // Of a window, as in Outcome.
    earlier_sample,
    survival,  // The chance that roulette has let the path come so far.
    luck,      // A uniform number, which decides that.
    slots,
  };
  // The outputs of each program. Moments follow, each a state and a time: for a step, the one at
  // which it began; for the end, that of the end, and then the last step's start and its trial.
  enum StepOutput : std::uint8_t { is_over, stay_weight, step_outputs };
  enum EndOutput : std::uint8_t { end_reward, end_sample, end_weight, payoff, end_outputs };

  /// Each step spans this many pieces of the Brownian motions, each `ticks` long.
  Scheme(const Course& course, std::size_t piece_count, double ticks);

  std::size_t pieces;
  double stride;  // In ticks.
  // Of one piece.
  std::size_t normals;
  std::size_t exponentials;
  std::size_t first_draw;
  std::size_t first_exit_draw;  // One exponential number, and then normal ones.
  std::size_t exit_draws;

  std::vector<double> start;  // Of the slots and the state.
  Program step;
  /// Where a step leaves the new values: each register, and the one to copy into it.
  std::vector<std::pair<Register, Register>> updates;
  /// It reads the registers as they were before the last step.
  Program end;
};

}  // namespace zerovar::detail
