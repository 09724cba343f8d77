#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>

#include "deadline.hpp"
#include "question.hpp"

namespace zerovar::detail {

class SolverStopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A solver ran out of work or time. With a larger budget it may succeed.
class OutOfBudget : public SolverStopped {
 public:
  OutOfBudget() : SolverStopped("it ran out of time") {}
};

/// A solver cannot vouch for its result, whatever its budget.
class SolverFailure : public SolverStopped {
 public:
  using SolverStopped::SolverStopped;
};

/// Among some states weights grow faster than paths leave, so the time spent there is infinite.
class Divergence : public SolverFailure {
 public:
  explicit Divergence(std::size_t one_of_them = 0)
      : SolverFailure("weights grow faster than paths end"), state(one_of_them) {}

  std::size_t state;
};

/// What a solver may use. Work is counted, in units of about a nanosecond, and never timed, so that
/// choices based on it are the same on every machine.
class Budget {
 public:
  Budget(Deadline& deadline, std::uint64_t memory, double work = kInfinity, unsigned threads = 1)
      : deadline_(&deadline),
        memory_(static_cast<double>(memory)),
        limit_(work),
        threads_(threads) {}

  /// Throws OutOfBudget once the work or the time is used up.
  void spend(double work) {
    constexpr double kWorkBetweenLooks = 1e6;
    spent_ += work;
    if (spent_ > limit_) throw OutOfBudget{};
    if (spent_ < next_look_) return;
    next_look_ = spent_ + kWorkBetweenLooks;
    check_time();
  }

  [[nodiscard]] double spent() const { return spent_; }
  [[nodiscard]] double left() const { return limit_ - spent_; }
  [[nodiscard]] unsigned threads() const { return threads_; }

  /// For work that was paid for in advance. Any thread may ask.
  void check_time() const {
    if (deadline_->has_passed()) throw OutOfBudget{};
  }

  // Bytes, for the three things that can be large.
  [[nodiscard]] double memory_for_table() const { return 0.55 * memory_; }
  [[nodiscard]] double memory_for_factors() const { return 0.2 * memory_; }
  [[nodiscard]] double memory_for_values() const { return 0.15 * memory_; }

 private:
  Deadline* deadline_;
  double memory_;
  double limit_;
  unsigned threads_;
  double spent_ = 0;
  double next_look_ = 0;
};

}  // namespace zerovar::detail
