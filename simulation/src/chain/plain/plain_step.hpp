// One step of plain simulation for a whole block of paths, in vector code.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "expression/program.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

class SparseLanes;

/// A state whose weights sum to no more than this counts as absorbing.
inline constexpr double kSmallestTotal = 1e-300;

/// What the step reads of the chain's program, once that has run.
struct StepInputs {
  struct Weight {
    const double* values;
    double scale;
  };

  std::vector<Weight> weights;                // Of the moves.
  std::vector<const double*> signed_weights;  // Those that have to be checked.
  const double* fault;
  const double* until;
  const double* running;
  bool is_discrete;
  bool has_timed_phase;
  const SparseLanes* sparse = nullptr;  // If set, it chooses the moves, in place of the weights.
};

/// The paths of a block. Flags are 0 or 1.
struct PlainLanes {
  Lanes<std::uint64_t> path;
  std::array<Lanes<std::uint64_t>, 4> generator;  // The words of each path's QuickState.
  Lanes<double> draws;                            // Taken so far; one for each step and each pause.
  Lanes<double> checkpoint;  // The number of draws at which the path next pauses.
  Lanes<double> time_left;
  Lanes<double> is_timed;  // If not, holding times are their means, and time_left counts jumps.
  Lanes<double> reward;
  Lanes<double> elapsed;
  Lanes<double> total;       // Of the moves' weights, as the step found it.
  Lanes<std::int32_t> move;  // Chosen by the step; kNoMove where the path pauses.
};

/// Draws each path's holding time and move, and pays it for the stay; the caller makes the moves.
/// Returns a bit for each path that pauses instead, unchanged but for its draws: because it ends,
/// its phase does, it is at a checkpoint or a deadlock, or the model is faulty there.
std::uint64_t plain_step(const StepInputs& inputs, PlainLanes& lanes, std::size_t count);

}  // namespace zerovar::detail
