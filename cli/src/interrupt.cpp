#include "interrupt.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace zerovar::cli {
namespace {

constexpr std::int64_t kNever = -1;

// Tools such as timeout(1) signal both a process and its group, so one request can arrive twice.
constexpr std::int64_t kEchoMilliseconds = 100;

std::atomic<std::int64_t> first_signal_time{kNever};
static_assert(decltype(first_signal_time)::is_always_lock_free, "a signal handler uses it");

/// Unlike std::chrono's clocks, clock_gettime may be called from a signal handler.
std::int64_t milliseconds_now() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return std::int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1'000'000;
}

void on_signal(int number) {
  const std::int64_t now = milliseconds_now();
  std::int64_t first = kNever;
  if (first_signal_time.compare_exchange_strong(first, now)) return;
  if (now - first < kEchoMilliseconds) return;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;  // A report that is being written must not be cut short.
  sigemptyset(&action.sa_mask);
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

bool interrupted() { return first_signal_time != kNever; }

}  // namespace zerovar::cli
