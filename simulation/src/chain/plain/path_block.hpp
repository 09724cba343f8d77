// Up to kLanes paths that take their steps together. The running ones are kept in the first lanes.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "chain/plain/mover.hpp"
#include "chain/plain/plain_step.hpp"
#include "chain/plain/sparse_lanes.hpp"
#include "chain/witness.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

class PathBlock {
 public:
  /// `compiled` begins its observed expressions as the experiment does. `witness` may be null.
  PathBlock(Batch& batch, const CompiledChain& compiled, Witness* witness);

  /// Puts the batch's next path in the lane, in no phase yet. Nothing if there is none.
  std::optional<Start> start(std::size_t lane);

  /// A copy of a running path, with random numbers of its own.
  struct Offshoot {
    std::size_t slot;
    std::uint64_t number;
    std::vector<double> state;
    std::size_t phase;
    double time_left;
  };
  Offshoot branch(std::size_t lane);
  void start(std::size_t lane, const Offshoot& offshoot);

  /// Skips the phases that take no time.
  void enter_phase(std::size_t lane, std::size_t index, double time_left);
  /// Makes the resets of the lane's phase, which has run its length.
  void make_resets(std::size_t lane);
  /// Moves the last running path to a lane that has become free. Returns the lane that it left.
  std::size_t close(std::size_t lane);

  /// How many paths to run at a time.
  [[nodiscard]] std::size_t width() const {
    return std::min(batch_->lanes(), sparse_ ? kSparseLanes : kLanes);
  }

  void evaluate() { sparse_ ? sparse_->evaluate(lanes.move, count) : states.evaluate(count); }
  /// See plain_step().
  std::uint64_t draw_steps() { return plain_step(inputs_, lanes, count); }
  void move() { mover_.move(lanes.move, count, draws); }

  [[nodiscard]] std::size_t slot(std::size_t lane) const { return slots_[lane]; }
  [[nodiscard]] Outcome& outcome(std::size_t lane) { return batch_->outcomes()[slots_[lane]]; }
  [[nodiscard]] std::size_t phase(std::size_t lane) const { return phases_[lane]; }
  [[nodiscard]] double& clock(std::size_t lane) {
    return states.registers()[experiment_->time_register()][lane];
  }

  /// Whether the evaluated lane goes on to stay in its state, unless that is a deadlock.
  [[nodiscard]] bool will_stay(std::size_t lane) const {
    return lanes.time_left[lane] > 0 && lanes.draws[lane] < lanes.checkpoint[lane] &&
           inputs_.until[lane] == 0;
  }

  /// A bit for each evaluated lane that will stay, if that is a step which the witness sees.
  std::uint64_t take_turns();
  /// Tells the witness of it, before the move. The state is left at the rate `total`, and the
  /// lane's time is up at `last_time`.
  void witness_stay(std::size_t lane, Number weight, double total, double last_time);
  /// Fills in the path, the copy and the phase.
  void witness(std::size_t lane, Visit visit);

  PlainLanes lanes{};
  StateBlock states;
  std::array<Draws, kLanes> draws{};  // For all but the steps themselves.
  std::size_t count = 0;

 private:
  void occupy(std::size_t lane, std::size_t slot, std::uint64_t number);
  void place(std::size_t lane, std::span<const double> state);

  Batch* batch_;
  const Experiment* experiment_;
  Witness* witness_;
  Batch::Supply supply_;
  Mover mover_;
  std::optional<SparseLanes> sparse_;
  StepInputs inputs_;
  std::array<std::size_t, kLanes> slots_{};
  std::array<std::size_t, kLanes> phases_{};
  std::array<double, kLanes> times_left_{};    // When the witness last had its turn.
  std::array<std::uint32_t, kLanes> waits_{};  // Steps until the witness's next turn.
};

}  // namespace zerovar::detail
