#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace zerovar::detail {

/// When a run has to end: at its time limit, or when the caller says so.
class Deadline {
 public:
  /// `should_stop` may be empty. It is asked many times a second, on this thread only.
  explicit Deadline(double seconds, std::function<bool()> should_stop = {});

  /// Any thread may ask.
  bool has_passed();
  /// In seconds from the start. No other thread may be asking meanwhile.
  void move_to(double seconds) { seconds_ = seconds; }
  void interrupt() { interrupted_ = true; }

  [[nodiscard]] bool was_interrupted() const { return interrupted_; }
  [[nodiscard]] double elapsed() const;

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  double seconds_;
  std::function<bool()> should_stop_;
  double next_question_ = 0;
  std::atomic<bool> interrupted_ = false;
};

}  // namespace zerovar::detail
