// The cost of a customer on one thread: under the control, under the plain method, and in a loop
// written for the queue.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <random>

#include <zerovar/zerovar.hpp>

namespace zerovar::benchmarks {
namespace {

constexpr std::size_t kQueueRepeats = 5;
constexpr std::uint64_t kQueueSamples = 100'000;

double nanoseconds_per_customer(const Result& result) {
  return 1e9 * result.seconds / static_cast<double>(result.steps);
}

/// Lindley's recursion with the standard library's generator.
template <class Service>
double nanoseconds_by_hand(Service service, double& mean) {
  constexpr int kCustomers = 20'000'000;
  std::mt19937_64 engine{1};
  std::exponential_distribution<double> interarrival{0.9};
  const auto start = std::chrono::steady_clock::now();
  double wait = 0;
  double sum = 0;
  for (int i = 0; i < kCustomers; ++i) {
    sum += wait;
    wait = std::max(wait + service(engine) - interarrival(engine), 0.0);
  }
  mean = sum / kCustomers;
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start)
             .count() /
         kCustomers;
}

template <class Service>
void compare(const char* name, Service service) {
  const Problem problem =
      read_problem(std::filesystem::path{QUEUE_MODELS} / (std::string{name} + ".toml"),
                   {.question = {{"measure", "long-run"}, {"running", "w"}}});
  const Options options{.samples = kQueueSamples, .threads = 1};
  for (const char* solver : {"heavy-traffic", "integral-equation"}) {
    const Approximation u = solve(problem, {.solver = solver});
    std::array<std::array<double, kQueueRepeats>, 3> times{};
    double mean = 0;
    for (std::size_t i = 0; i < kQueueRepeats; ++i) {
      times[0][i] = nanoseconds_by_hand(service, mean);
      times[1][i] = nanoseconds_per_customer(simulate_plain(problem, options));
      times[2][i] = nanoseconds_per_customer(simulate_control(problem, u, options));
    }
    for (auto& repeats : times) std::ranges::sort(repeats);
    const auto median = [&](std::size_t which) { return times[which][kQueueRepeats / 2]; };
    fmt::print("{:<6}{:<19}{:>8.1f}{:>8.1f}{:>9.1f}{:>17.2f}{:>11.2f}\n", name, solver, median(0),
               median(1), median(2), median(2) / median(1), mean);
  }
}

}  // namespace
}  // namespace zerovar::benchmarks

int main() try {
  using zerovar::benchmarks::compare;
  fmt::print("{:<25}{:>8}{:>8}{:>9}{:>17}{:>11}\n", "ns per customer", "by hand", "plain",
             "control", "control / plain", "mean wait");
  compare("mm1", std::exponential_distribution<double>{1});
  compare("md1", [](auto& /*engine*/) { return 1.0; });
  compare("mg1", std::lognormal_distribution<double>{-0.32, 0.8});
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
