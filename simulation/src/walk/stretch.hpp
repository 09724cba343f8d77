// A walk has one variable, so its paths are run one at a time, and it is a path's successive steps
// that fill the lanes of the program for its rewards.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "expression/program.hpp"
#include "paths/batch.hpp"
#include "walk/increments.hpp"
#include "walk/walk_fit.hpp"

namespace zerovar::detail {

// In units of about a nanosecond.
inline constexpr double kWorkPerPlainStep = 6;
inline constexpr double kWorkPerControlledStep = 10;
inline constexpr double kWorkPerPath = 150;

/// Stretches begin short, since many paths are.
class Pacer {
 public:
  std::size_t next() { return std::min(std::size_t{8} << std::min(taken_++, 3U), kLanes); }
  /// Looks only now and then.
  bool should_end(Batch& batch, double work) const {
    if (taken_ % 64 != 0) return false;
    if (work > batch.plan().work_per_path) batch.end_as_too_long();
    return batch.should_end();
  }

 private:
  unsigned taken_ = 0;
};

/// The expressions of a question, compiled.
struct WalkProgram {
  enum Output : std::uint8_t {
    until,
    exit,
    running,
    terminal,
    discount,
    known_discount,
    is_controlled
  };

  explicit WalkProgram(const Problem& asked);

  Problem problem;
  Program program;
  double work_per_step;
};

/// What a martingale gained, and how far the errors of tables may have moved its mean.
struct Gain {
  double martingale = 0;
  double slack = 0;
};

/// For one thread.
class Stretch {
 public:
  explicit Stretch(const WalkProgram& program);

  /// Takes `count` steps from w, which the path is at after `time` steps, and evaluates them.
  void take_steps(double w, double time, std::size_t count, const Increments& increments,
                  Dice& dice);
  /// For states that came about in another way. w' is w.
  void evaluate_at(std::span<const double> states, double time = 0);
  /// The first lane alone.
  void evaluate_step(double w, double time, double next);

  [[nodiscard]] const Lanes<double>& before() const { return registers_[Walk::kValue]; }
  [[nodiscard]] const Lanes<double>& after() const { return registers_[Walk::kNextValue]; }
  [[nodiscard]] const Lanes<double>& increments() const { return increments_; }
  [[nodiscard]] const Lanes<double>& output(WalkProgram::Output which) const {
    return registers_[program_->program.outputs[which]];
  }

  // These throw InputError for a value that is not finite, or a discount that is negative.
  [[nodiscard]] double checked(WalkProgram::Output which, std::size_t lane) const;
  /// Over the first steps.
  [[nodiscard]] double running_sum(std::size_t count) const;

  /// Of the sum of u(w') - Pu(w) over the first steps, each with its weight if any are given.
  [[nodiscard]] Gain gain(const Stage& stage, std::size_t count,
                          std::span<const double> weights = {}) const;

 private:
  const WalkProgram* program_;
  const Walk* walk_;
  bool has_regions_;
  std::vector<Lanes<double>> registers_;
  Lanes<double> increments_{};
};

/// Runs `path`, which returns an Outcome, for each of the paths that this thread takes.
template <class Path>
void run_each_path(Batch& batch, Dice& dice, Path path) {
  constexpr double kWorkBetweenLooks = 1e5;
  Batch::Supply supply{batch};
  double work = 0;
  while (const auto slot = supply.take()) {
    dice.start(batch.plan().first + *slot);
    const Outcome& outcome = batch.outcomes()[*slot] = path(batch.plan().first + *slot);
    if (outcome.work > batch.plan().work_per_path) batch.end_as_too_long();
    if (!outcome.is_finished) return;
    if ((work += outcome.work) < kWorkBetweenLooks) continue;
    if (batch.should_end()) return;
    work = 0;
  }
}

}  // namespace zerovar::detail
