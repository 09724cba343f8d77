#include "deadline.hpp"

#include <utility>

namespace zerovar::detail {

Deadline::Deadline(double seconds, std::function<bool()> should_stop)
    : seconds_(seconds), should_stop_(std::move(should_stop)) {}

bool Deadline::has_passed() {
  constexpr double kSecondsBetweenQuestions = 0.02;
  const double now = elapsed();
  if (should_stop_ && std::this_thread::get_id() == owner_ && now >= next_question_) {
    next_question_ = now + kSecondsBetweenQuestions;
    if (should_stop_()) interrupted_ = true;
  }
  return interrupted_ || now >= seconds_;
}

double Deadline::elapsed() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

}  // namespace zerovar::detail
