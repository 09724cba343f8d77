// A result, a solution, a study and a model with every field set, for tests to vary.
#pragma once

#include <cmath>
#include <limits>

#include <zerovar/reports/report.hpp>

namespace zerovar {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// 2^2000, which is 1.1481306952742545e+602.
inline Number huge_number() { return {1, 2000}; }

inline Result overflow_result() {
  return {.name = "overflow",
          .question = "P=? [ F q>=40 ]",
          .estimate = 1.03412e-24,
          .std_error = 3.04e-27,
          .interval = {1.02816e-24, 1.04008e-24},
          .status = Status::converged,
          .method = Method::importance,
          .solver = SolverSummary{.name = "truncation",
                                  .resolution = 1600,
                                  .value = 9.8e-25,
                                  .residual = 0.04,
                                  .seconds = 0.02},
          .choice = "the least work",
          .samples = 4096,
          .steps = 512'000,
          .variance = 3.8e-50,
          .seconds = 0.05,
          .seed = 7};
}

inline Solution queue_solution() {
  return {
      .name = "overflow",
      .question = "P=? [ F q>=40 ]",
      .solver = overflow_result().solver.value(),
      .bounds = {9.8e-25, 0.04},
      .variables = {"q", "up"},
      .states = {{{0, 1}, 9.8e-25, 0}, {{1, 1}, 0.5, -0.25}},
      .guarantees = {{.method = Method::plain, .variance = 1e-24},
                     {Method::importance, kInfinity, {}, 0.75, kInfinity, "paths may not end"}}};
}

/// In a study whose answer is 2, and whose plain variance is 4.
inline StudyRow control_row(std::uint64_t resolution, double error, double seconds) {
  const double variance = error * error;
  return {.result = {.estimate = 2 + error / 100,
                     .interval = {2 - error / 100, 2 + 3 * error / 100},
                     .status = Status::converged,
                     .method = Method::control,
                     .solver = SolverSummary{"truncation", resolution, 2 - error, error, 0.25},
                     .samples = 10'000},
          .solver_error = Observed{error},
          .variance = Observed{variance},
          .predicted_variance = 1.25 * variance,
          .variance_ratio = Observed{4 / variance},
          .seconds_to_target = seconds};
}

/// The second row is the best, and the third has only bounds.
inline Study queue_study() {
  StudyRow unseen = control_row(1000, 1e-10, 0.75);
  unseen.solver_error = {1e-10, true};
  unseen.variance = {1e-20, true};
  unseen.variance_ratio = {4e20, true};
  unseen.predicted_variance.reset();
  return {.name = "mean",
          .question = "R=? [ S ]",
          .target = "1% at 95% confidence",
          .reference = Reference{2, {1.9999, 2.0001}, true, "a larger table"},
          .plain = {.result = {.estimate = 2.01,
                               .interval = {1.97, 2.05},
                               .status = Status::converged,
                               .samples = 10'000},
                    .variance = Observed{4},
                    .seconds_to_target = 8},
          .rows = {control_row(10, 0.5, 2), control_row(100, 0.125, 0.5), unseen},
          .slopes = {{"truncation", Method::control, 2, {}, 2}},
          .recommended = 1,
          .solution = queue_solution(),
          .seconds = 1.5};
}

inline Model queue_model() {
  return {.type = "ctmc",
          .variables = {{"q", "int", "0"}, {"up", "bool", "true"}},
          .commands = 3,
          .actions = {"arrive", "serve"},
          .rewards = {"", "cost"},
          .queries = {{.name = "odd", .question = "filter(min, q)", .refusal = "no filters"}}};
}

}  // namespace zerovar
