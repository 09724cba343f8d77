// What a step costs on one thread: as the model grows, and under each use of u. With the arguments
// MODEL PROPERTY [NAME=VALUE...], it holds that model's plain step against the loop for Vilar.
#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <span>

#include <zerovar/zerovar.hpp>

#include "vilar_by_hand.hpp"

namespace zerovar::benchmarks {
namespace {

/// Gives the nanoseconds of a step.
using Timing = std::function<double()>;

/// The medians of the two, taken in turns, and of their ratio.
void print_side_by_side(std::string_view title, const Timing& subject, const Timing& yardstick) {
  constexpr std::size_t kTurns = 5;
  std::array<std::array<double, kTurns>, 3> columns{};
  for (std::size_t turn = 0; turn < kTurns; ++turn) {
    columns[0][turn] = subject();
    columns[1][turn] = yardstick();
    columns[2][turn] = columns[0][turn] / columns[1][turn];
  }
  fmt::print("{:<52}", title);
  for (auto& column : columns) {
    std::ranges::sort(column);
    fmt::print("{:>10.2f}", column[kTurns / 2]);
  }
  fmt::print("\n");
}

void print_heading(std::string_view title, std::string_view yardstick) {
  fmt::print("\n{:<52}{:>10}{:>10}{:>10}\n", title, "ns", yardstick, "ratio");
}

Timing timing_of(std::function<Result(const Options&)> simulate) {
  return [simulate = std::move(simulate)] {
    const Result result = simulate({.samples = 1'000'000'000, .threads = 1, .time_limit = 0.7});
    return 1e9 * result.seconds / static_cast<double>(result.steps);
  };
}

Timing plain_timing(const Problem& problem) {
  return timing_of([problem](const Options& options) { return simulate_plain(problem, options); });
}

double hand_timing() {
  const auto start = std::chrono::steady_clock::now();
  std::uint64_t events = 0;
  for (std::uint64_t seed = 0; seed < 32; ++seed)
    events += simulate_vilar_by_hand(200, seed).events;
  const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
  return time.count() / static_cast<double>(events);
}

/// A closed network of queues, each of which feeds two others.
Problem ring_of(int commands) {
  const int queues = commands / 2;
  const auto path =
      std::filesystem::temp_directory_path() / fmt::format("zerovar-ring-{}.prism", getpid());
  std::ofstream file{path};
  file << "ctmc\nmodule ring\n";
  for (int i = 0; i < queues; ++i) file << fmt::format("q{} : int init 1;\n", i);
  for (int i = 0; i < queues; ++i) {
    for (const int to : {(i + 1) % queues, (i + 7) % queues})
      file << fmt::format("[] q{0}>0 -> q{0} : (q{0}'=q{0}-1) & (q{1}'=q{1}+1);\n", i, to);
  }
  file << "endmodule\nrewards true : q0; endrewards\n" << std::flush;
  Problem problem =
      read_problem(path, {.property = fmt::format("R=? [ C<={} ]", 20'000.0 / commands)});
  std::filesystem::remove(path);
  return problem;
}

void compare_sizes() {
  print_heading("A plain step, by the size of the model", "of 100");
  const Timing yardstick = plain_timing(ring_of(100));
  for (const int commands : {20, 1000, 10'000})
    print_side_by_side(fmt::format("{} commands", commands), plain_timing(ring_of(commands)),
                       yardstick);
}

Problem line_of(int capacity, const std::string& property) {
  return read_problem(CHAIN_MODELS "/line.prism",
                      {.property = property, .constants = {{"K", std::to_string(capacity)}}});
}

void compare_with_plain(std::string_view title, const Problem& problem, Method method,
                        const Options& solving) {
  const Approximation u = solve(problem, solving);
  const auto simulate = method == Method::control ? simulate_control : simulate_importance;
  print_side_by_side(
      fmt::format("{}, {}, {}", name_of(method), solving.solver, title),
      timing_of([&](const Options& options) { return simulate(problem, u, options); }),
      plain_timing(problem));
}

void compare_methods() {
  print_heading("A step with u, on five machines in a row", "plain");
  const Options table{.solver = "truncation", .resolution = 100'000};
  for (const Method method : {Method::control, Method::importance}) {
    compare_with_plain("until a set", line_of(5, R"(R{"parts"}=? [ F b4+b5=10 ])"), method, table);
    compare_with_plain("long run", line_of(5, R"(R{"parts"}=? [ S ])"), method, table);
    compare_with_plain("to a horizon", line_of(5, R"(R{"parts"}=? [ C<=100 ])"), method, table);
  }
  compare_with_plain("long run", line_of(20, R"(R{"parts"}=? [ S ])"), Method::control,
                     {.solver = "galerkin"});
  const Problem to_horizon = line_of(20, R"(R{"parts"}=? [ C<=100 ])");
  compare_with_plain("to a horizon", to_horizon, Method::control, {.solver = "galerkin"});
  compare_with_plain(
      "six pools",
      read_problem(CHAIN_MODELS "/pools.prism",
                   {.property = R"(P=? [ F<=20 "down" ])", .constants = {{"N", "8"}}}),
      Method::importance, {.solver = "aggregation"});
}

double bytes_in_use() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

/// What stays of a solve: the states, their jumps and u.
void print_table_size() {
  constexpr double kCapacity = 9;
  const Problem problem = line_of(kCapacity, R"(R{"parts"}=? [ S ])");
  const double before = bytes_in_use();
  const Approximation u = solve(problem, {.solver = "truncation", .resolution = 1'000'000});
  const double bytes = (bytes_in_use() - before) / static_cast<double>(u.summary().resolution);
  const double open = kCapacity / (kCapacity + 1);  // The share of states with room in a buffer.
  const double jumps = 2 * open + 4 * open * open;
  fmt::print("\nA table of {} states with {:.2f} jumps each keeps {:.0f} bytes a state.\n",
             u.summary().resolution, jumps, bytes);
}

void compare_with_loop(std::span<char*> arguments) {
  ReadOptions reading{.property = arguments[1]};
  for (const std::string setting : arguments.subspan(2)) {
    const std::size_t sign = setting.find('=');
    reading.constants[setting.substr(0, sign)] = setting.substr(sign + 1);
  }
  print_heading("A plain step", "the loop");
  print_side_by_side(std::filesystem::path{arguments[0]}.filename().string(),
                     plain_timing(read_problem(arguments[0], reading)), hand_timing);
}

}  // namespace
}  // namespace zerovar::benchmarks

int main(int argc, char** argv) try {
  namespace steps = zerovar::benchmarks;
  if (argc == 2)
    throw std::invalid_argument{"usage: steps_benchmark [MODEL PROPERTY [NAME=VALUE...]]"};
  if (argc > 2) {
    steps::compare_with_loop({argv + 1, argv + argc});
    return 0;
  }
  steps::compare_sizes();
  steps::compare_methods();
  steps::print_table_size();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
