// A range of paths that threads run together. Each outcome has its own slot, so the order in which
// paths happen to finish leaves no trace.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "approximation/exit_law.hpp"
#include "chain/state_table.hpp"
#include "deadline.hpp"
#include "paths/experiment.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

struct Outcome {
  Number reward{};      // Discounted, and times the likelihood ratio under importance sampling.
  Number martingale{};  // Under the control.
  /// For a cycle, its length.
  double elapsed = 0;
  /// For a window, the two sums over the phase before the last.
  double earlier_reward = 0;
  double earlier_martingale = 0;
  /// For a diffusion, the first two again with steps of another length.
  double partner_reward = 0;
  double partner_martingale = 0;
  // For a walk.
  double second_control = 0;
  Number slack{};  // The most by which the errors of tables can have moved the sample's mean.

  double steps = 0;
  double work = 0;
  bool is_finished = false;
  bool is_trapped = false;    // It was found never to end, so its reward may be infinite.
  bool has_run_away = false;  // It was given up, although u still promised it a reward.
  // Under importance sampling.
  bool was_reweighted = false;  // By splitting or roulette, enough to change the variance.
  bool has_faded = false;       // It went on until it had next to nothing left to earn.

  /// A window forgets its warm-up and sets its short window aside.
  void next_window() {
    earlier_reward = std::exchange(reward, 0);
    earlier_martingale = std::exchange(martingale, 0);
  }
};

struct Start {
  PackedState state;
  std::size_t phase;
  double time_left;
};

/// Every so many slots of a batch, for one process of a team.
struct Share {
  std::size_t first = 0;
  std::size_t stride = 1;

  [[nodiscard]] std::size_t slot(std::size_t index) const { return first + index * stride; }
  [[nodiscard]] std::size_t size_in(std::size_t slots) const {
    return (slots + stride - 1 - first) / stride;
  }
};

struct BatchPlan {
  const Experiment* experiment;
  Stream stream;
  std::uint64_t first;  // The number of the first path in its stream.
  std::size_t count;
  /// If not empty, where each path starts, as states of `table`.
  std::span<const Exit> exits{};
  const StateTable* table = nullptr;
  /// A path that takes more work than this ends the batch.
  double work_per_path = kInfinity;
  double work_so_far = 0;  // Of the earlier batches of its stream.
  Share share{};
};

struct Deadlock {
  std::size_t slot;
  std::vector<double> state;
};

/// What came of a batch.
struct Paths {
  std::vector<Outcome> outcomes{};
  bool was_too_long = false;
  /// That of the earliest path, so that a warning is reproducible.
  std::optional<Deadlock> deadlock{};
};

class Batch {
 public:
  Batch(const BatchPlan& plan, Deadline& deadline, unsigned threads);

  /// Runs `worker` on each thread. Each takes paths until there are none left.
  void run(const std::function<void(Batch&)>& worker);

  [[nodiscard]] const BatchPlan& plan() const { return plan_; }
  [[nodiscard]] std::span<Outcome> outcomes() { return outcomes_; }
  [[nodiscard]] bool was_too_long() const { return too_long_; }
  [[nodiscard]] Paths take_paths() {
    return {std::move(outcomes_), too_long_, std::move(deadlock_)};
  }

  // For the workers.

  /// One worker's supply of paths.
  class Supply {
   public:
    explicit Supply(Batch& batch) : batch_(&batch) {}
    /// The slot of a path that has yet to be run.
    std::optional<std::size_t> take();

   private:
    Batch* batch_;
    std::size_t next_ = 0;
    std::size_t end_ = 0;
  };

  /// How many paths a worker should run at a time, so that all have some.
  [[nodiscard]] std::size_t lanes() const;
  [[nodiscard]] Start start(std::size_t slot) const;
  /// Workers ask often. They then store their paths' progress, and return.
  [[nodiscard]] bool should_end() { return ended_ || deadline_->has_passed(); }
  void end_as_too_long() { too_long_ = ended_ = true; }
  void note_deadlock(std::size_t slot, const StateBlock& block, std::size_t lane);

 private:
  BatchPlan plan_;
  Deadline* deadline_;
  unsigned threads_;
  std::vector<Outcome> outcomes_;
  std::atomic<std::size_t> taken_ = 0;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> too_long_ = false;

  std::mutex mutex_;
  std::atomic<std::size_t> deadlock_slot_;
  std::optional<Deadlock> deadlock_;
};

/// Runs the paths of a batch.
using Runner = std::function<void(Batch&)>;

/// `worker` takes one thread's share of them.
inline Runner on_each_thread(std::function<void(Batch&)> worker) {
  return [worker = std::move(worker)](Batch& batch) { batch.run(worker); };
}

}  // namespace zerovar::detail
