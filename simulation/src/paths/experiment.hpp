// What one path is. Every question is answered by independent paths of some total: its own, or in
// the long run a cycle or a window.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "chain/compiled_chain.hpp"
#include "chain/plain/sparse_chain.hpp"
#include "chain/state_block.hpp"
#include "discount.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

class Experiment {
 public:
  enum class Kind : std::uint8_t { total, cycle, window, passage };

  /// The problem's own total.
  static Experiment total(const Problem& problem);
  /// From `home` until the first return to it.
  static Experiment cycle(const Problem& problem, std::span<const double> home);
  /// From the start until `state`, in the long run.
  static Experiment way_to(const Problem& problem, std::span<const double> state);
  /// A warm-up, a short window that serves to notice drift, and the window that counts, which is
  /// `length` long.
  static Experiment window(const Problem& problem, double length);
  /// An independent sample of a walk's long run.
  static Experiment draw(const Problem& problem);
  /// A passage, timed from every visit to the start.
  static Experiment passage(const Problem& problem);

  [[nodiscard]] Kind kind() const { return kind_; }
  /// Whether the answer is the mean reward over the mean of Outcome::elapsed.
  [[nodiscard]] bool is_ratio() const { return kind_ == Kind::cycle || kind_ == Kind::passage; }
  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Time time() const { return problem_.data().time(); }
  [[nodiscard]] const Total& measure() const { return total_; }
  /// The last is endless.
  [[nodiscard]] std::span<const Phase> phases() const { return phases_; }
  [[nodiscard]] PackedState start() const { return start_; }

  // The rest is for a chain alone.
  [[nodiscard]] const Chain& chain() const { return *problem_.data().chain; }
  [[nodiscard]] const CompiledChain& compiled() const { return *compiled_; }
  /// Null unless plain paths are quicker that way.
  [[nodiscard]] const SparseChain* sparse() const { return sparse_.get(); }

  // The program reads each lane's time and phase from two more variables, and gives that phase's
  // values.
  enum Observed : std::uint8_t { until, exit, running, discounting, region };
  [[nodiscard]] Register time_register() const {
    return static_cast<Register>(chain().variables.size());
  }
  [[nodiscard]] Register phase_register() const { return time_register() + 1; }
  void load(StateBlock& block, std::size_t lane, PackedState state, std::size_t phase) const;
  // These three throw InputError if the reward is not finite.
  void check_reward(const StateBlock& block, Observed which, std::size_t lane) const;
  [[nodiscard]] double reward(const StateBlock& block, Observed which, std::size_t lane) const;

  /// In the first phase, at a time other than the lane's own.
  [[nodiscard]] double running_at(const StateBlock& block, std::size_t lane, double time) const;
  /// Throws InputError if it is not valid.
  [[nodiscard]] Discount discount(const StateBlock& block, std::size_t lane) const;

  // In units of about a nanosecond: of evaluating the whole program for one lane, and of a step of
  // a plain path.
  [[nodiscard]] double work_per_evaluation() const;
  [[nodiscard]] double work_per_step() const;

 private:
  Experiment(const Problem& problem, Kind kind, Total total, std::span<const double> start);

  Problem problem_;
  Kind kind_;
  Total total_;
  std::vector<Phase> phases_;
  std::shared_ptr<const CompiledChain> compiled_;
  std::shared_ptr<const SparseChain> sparse_;
  std::vector<Word> start_;
};

}  // namespace zerovar::detail
