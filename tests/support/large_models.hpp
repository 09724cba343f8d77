// Chains of any size with known answers, for the solvers that need no table.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/models/input_error.hpp>

#include "support/models.hpp"

namespace zerovar::testing {

/// Stages q1, q2, ... in a row. Each serves one customer at a time or, if `serves_all`, all at
/// once.
inline std::string stages(double arrivals, const std::vector<double>& rates, bool serves_all) {
  const auto name = [](std::size_t i) { return "q" + std::to_string(i + 1); };
  std::string text = "ctmc module m ";
  for (std::size_t i = 0; i < rates.size(); ++i) text += name(i) + " : int init 0; ";
  text += "[] true -> " + std::to_string(arrivals) + " : (q1'=q1+1); ";
  for (std::size_t i = 0; i < rates.size(); ++i) {
    text += "[] " + name(i) + ">0 -> " + std::to_string(rates[i]);
    if (serves_all) text += "*" + name(i);
    text += " : (" + name(i) + "'=" + name(i) + "-1)";
    if (i + 1 < rates.size()) text += " & (" + name(i + 1) + "'=" + name(i + 1) + "+1)";
    text += "; ";
  }
  return text + "endmodule";
}

/// Arrivals come at the rate 1. In the long run the queues are independent and geometric.
inline std::string queues(const std::vector<double>& rates) { return stages(1, rates, false); }

/// The long-run chance that such queues hold `least` or more together.
inline double queues_tail(const std::vector<double>& rates, std::size_t least) {
  std::vector<double> chances(least + 400);
  chances[0] = 1;
  for (const double rate : rates) {
    double before = 0;
    for (double& chance : chances) before = chance = (1 - 1 / rate) * chance + before / rate;
  }
  double tail = 0;
  for (std::size_t total = least; total < chances.size(); ++total) tail += chances[total];
  return tail;
}

/// Stages with the rate 1 each, fed at the rate 20. Each count is Poisson at any time.
inline std::string cascade(std::size_t length) {
  return stages(20, std::vector(length, 1.0), true);
}

inline double cascade_mean(int stage, double time) { return 20 * poisson_tail(time, stage); }

/// Independent pools f1, f2, ... of machines that fail and are repaired.
inline std::string pools(int count) {
  std::string text =
      "ctmc module p1 f1 : [0..6]; [] f1<6 -> 0.02*(6-f1) : (f1'=f1+1); [] f1>0 -> 2 : (f1'=f1-1); "
      "endmodule";
  for (int i = 2; i <= count; ++i)
    text += " module p" + std::to_string(i) + " = p1 [ f1=f" + std::to_string(i) + " ] endmodule";
  return text;
}

/// The answer of a problem that a table holds, as near as matters.
inline double tabulated(const Problem& problem) {
  const Result result = estimate(problem, {.rel_error = 1e-7, .solver = "truncation"});
  EXPECT_EQ(result.status, Status::converged);
  return result.estimate.value();
}

/// The run has converged, no further from the truth than chance allows.
inline Result expect_answer(const Problem& problem, const Options& options, double truth) {
  SCOPED_TRACE(problem.question() + " by " + options.solver);
  Result result = estimate(problem, options);
  EXPECT_EQ(result.status, Status::converged) << ::testing::PrintToString(result.warnings);
  EXPECT_NEAR(result.estimate.value(), truth, 1.1 * (result.interval.high - result.interval.low));
  return result;
}

inline double relative_variance_of(const Result& result) {
  return result.variance.value() / result.estimate.value() / result.estimate.value();
}

/// The message of the InputError, or "".
inline std::string refusal_of(const Problem& problem, const Options& options) {
  try {
    estimate(problem, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace zerovar::testing
