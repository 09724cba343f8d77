// Queues and walks, and what is known of them.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <zerovar/coupling/estimate.hpp>

#include "support/models.hpp"

namespace zerovar::testing {

/// `parameters` as in a problem file: "shape = 2, rate = 1".
inline std::string law(const std::string& name, const std::string& parameters) {
  return fmt::format(R"({{ distribution = "{}", {} }})", name, parameters);
}
inline std::string exponential(double rate) {
  return law("exponential", fmt::format("rate = {}", rate));
}
inline std::string constant_time(double value) {
  return law("deterministic", fmt::format("value = {}", value));
}

inline std::string queue_of(const std::string& interarrival, const std::string& service,
                            const std::string& start = "0") {
  return fmt::format("[model]\ntype = \"queue\"\nstart = {}\ninterarrival = {}\nservice = {}\n",
                     start, interarrival, service);
}
inline std::string walk_of(const std::string& increment, const std::string& start = "0") {
  return fmt::format("[model]\ntype = \"random-walk\"\nstart = {}\nincrement = {}\n", start,
                     increment);
}
/// With the service rate 1. In the long run, w is 0 with the chance 1 - load, and else exponential
/// with the rate 1 - load.
inline std::string mm1(double load, const std::string& start = "0") {
  return queue_of(exponential(load), exponential(1), start);
}
/// Up by `step` with the chance `up`, and else down.
inline std::string coin_walk(double up, double step, const std::string& start = "0") {
  return walk_of(law("discrete",
                     fmt::format("values = [{}, {}], weights = [{}, {}]", step, -step, up, 1 - up)),
                 start);
}

inline Problem asked_of_file(const std::string& file, const Keys& keys) {
  return only_problem(detail::read_problem_file(source_of("p.toml", file), "", {.question = keys}));
}
inline Problem long_run_of(const std::string& file, const std::string& running = "w") {
  return asked_of_file(file, {{"measure", "long-run"}, {"running", running}});
}

/// At a confidence at which a right interval all but never misses.
inline Result expect_covers(const Problem& problem, Options options, double value) {
  options.confidence = 0.99999;
  options.time_limit = 15;
  Result result = estimate(problem, options);
  EXPECT_EQ(result.status, Status::converged)
      << problem.question() << ' ' << name_of(options.method);
  EXPECT_LE(double{result.interval.low}, value + 1e-11 * std::abs(value))
      << problem.question() << ' ' << name_of(result.method);
  EXPECT_GE(double{result.interval.high}, value - 1e-11 * std::abs(value))
      << problem.question() << ' ' << name_of(result.method);
  return result;
}

}  // namespace zerovar::testing
