// Four options on one thread, against QuantLib: the speed of plain steps, and the time to an error.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include <zerovar/zerovar.hpp>

#include "quantlib_options.hpp"

namespace zerovar::benchmarks {
namespace {

constexpr std::size_t kSteps = 64;
constexpr std::size_t kPaths = 50'000;
constexpr double kRelativeError = 2e-4;
constexpr std::size_t kRepeats = 5;

struct Case {
  const char* name;
  Contract contract;
  /// QuantLib's steps in the race to the error. One is exact for all but Heston's model, where its
  /// bias is left uncounted.
  std::size_t fewest_steps;
  Diffusion model;
  std::map<std::string, std::string> question;
};

std::vector<Case> cases() {
  const Diffusion stock{.start = {{"S", 100}}, .equations = {"dS = 0.05*S*dt + 0.3*S*dW"}};
  const Diffusion heston{
      .start = {{"S", 100}, {"v", 0.04}},
      .equations = {"dS = -0.01*S*dt + sqrt(v)*S*dW1", "dv = 4*(0.25 - v)*dt + sqrt(v)*dW2"},
      .correlation = {{-0.5}}};
  Diffusion basket{.correlation = {{0.5}}};
  for (const char* name : {"A", "B", "C", "D"}) {
    basket.start.emplace_back(name, 100);
    basket.equations.push_back(fmt::format("d{0} = 0.4*{0}*dW{1}", name, basket.start.size()));
  }
  const std::pair<std::string, std::string> call{"terminal", "max(S - 100, 0)"};
  return {
      {"European",
       Contract::european,
       1,
       stock,
       {call, {"horizon", "1"}, {"discount_rate", "0.05"}}},
      {"barrier",
       Contract::barrier,
       1,
       stock,
       {call, {"horizon", "1"}, {"discount_rate", "0.05"}, {"until", "S <= 90"}}},
      {"Heston", Contract::heston, 16, heston, {call, {"horizon", "1"}, {"discount_rate", "0.01"}}},
      {"basket",
       Contract::basket,
       1,
       basket,
       {{"terminal", "max((A + B + C + D)/4 - 100, 0)"}, {"horizon", "5"}}}};
}

double seconds_of(const auto& task) {
  const auto start = std::chrono::steady_clock::now();
  task();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::array<double, kRepeats> values) {
  std::ranges::sort(values);
  return values[kRepeats / 2];
}

/// The two sides take turns, so that a busy machine slows both.
void compare(const Case& option) {
  std::array<double, kRepeats> step_ratios{};
  std::array<double, kRepeats> own_seconds{};
  std::array<double, kRepeats> time_ratios{};
  Price theirs{};
  Result ours;
  for (std::size_t i = 0; i < kRepeats; ++i) {
    const auto run = [&](Options options) {
      options.seed = i + 1;
      options.threads = 1;
      return seconds_of(
          [&] { ours = estimate(make_problem(option.model, option.question), options); });
    };
    const auto run_quantlib = [&](std::size_t steps, std::size_t paths) {
      return seconds_of([&] { theirs = price_with_quantlib(option.contract, steps, paths); });
    };
    step_ratios[i] = run_quantlib(kSteps, kPaths) /
                     run({.samples = kPaths, .steps = kSteps, .method = Method::plain});
    const double sampled = run_quantlib(option.fewest_steps, 4 * kPaths);
    own_seconds[i] = run({.rel_error = kRelativeError});
    // Their time is scaled up from this short run, by the square of the error.
    const double shortfall = 1.96 * theirs.std_error / (kRelativeError * theirs.value);
    time_ratios[i] = sampled * shortfall * shortfall / own_seconds[i];
  }
  fmt::print("{:9} {:8.3f} +/- {:.3f} {:9.4f} {:14.1f} {:10.3f} {:13.0f}\n", option.name,
             theirs.value, 1.96 * theirs.std_error, double{ours.estimate.value()},
             median(step_ratios), median(own_seconds), median(time_ratios));
}

}  // namespace
}  // namespace zerovar::benchmarks

int main() try {
  fmt::print("{:9} {:>18} {:>9} {:>14} {:>10} {:>13}\n", "option", "QuantLib", "zerovar",
             "steps/s ratio", "seconds", "times sooner");
  for (const auto& option : zerovar::benchmarks::cases()) zerovar::benchmarks::compare(option);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
