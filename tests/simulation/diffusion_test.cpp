// Plain paths of diffusions: their steps, stop sets, reflection and faults.
#include <gmock/gmock.h>

#include <numeric>

#include <zerovar/simulation/simulate.hpp>

#include "paths/variates.hpp"
#include "support/diffusions.hpp"
#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

/// With steps so long that only a correction that is exact can pass.
void expect_exact_steps(const Problem& problem, std::uint64_t steps, double truth) {
  const Result result = simulate_plain(problem, {.samples = 100'000, .steps = steps});
  EXPECT_NEAR(result.estimate.value(), truth, 4 * result.std_error.value()) << problem.question();
}

TEST(Variates, HaveTheirMomentsAndAreUncorrelated) {
  for (const auto law : {detail::Law::normal, detail::Law::exponential}) {
    detail::LaneStreams streams{{1, 0}, detail::Purpose::step};
    std::iota(streams.paths.begin(), streams.paths.end(), 0);
    detail::FourVariates drawn;
    std::array<double, 4> means{};
    constexpr double kCount = 64 * 2000;
    for (int round = 0; round < 2000; ++round) {
      draw_four(law, streams, 64, drawn);
      for (std::size_t i = 0; i < 64; ++i) {
        means[0] += drawn[0][i] / kCount;
        means[1] += drawn[1][i] * drawn[1][i] / kCount;
        means[2] += std::pow(drawn[2][i] * drawn[3][i], 2) / kCount;
        means[3] += drawn[0][i] * (drawn[1][i] + drawn[2][i]) / kCount;
      }
    }
    const bool is_normal = law == detail::Law::normal;
    EXPECT_NEAR(means[0], is_normal ? 0 : 1, 0.012);
    EXPECT_NEAR(means[1], is_normal ? 1 : 2, 0.05);
    EXPECT_NEAR(means[2], is_normal ? 1 : 4, is_normal ? 0.035 : 0.27);
    EXPECT_NEAR(means[3], is_normal ? 0 : 2, 0.035);
  }
}

TEST(DiffusionSteps, AreExactForGeometricBrownianMotion) {
  expect_exact_steps(call_on(100), 1, black_scholes(100, 100, 0.05, 0.2));
  EXPECT_EQ(simulate_plain(call_on(100), {.samples = 100, .steps = 7}).steps, 700);
}

TEST(DiffusionSteps, MeetAFlatFaceBetweenTheirEnds) {
  expect_exact_steps(
      make_problem(scalar("dx = dW"), {{"horizon", "1"}, {"until", "x >= 1"}, {"exit", "1"}}), 1,
      2 * normal_cdf(-1));
  expect_exact_steps(
      make_problem(scalar("dx = dW"), {{"horizon", "2"}, {"until", "x >= 1 + t"}, {"exit", "1"}}),
      1, normal_cdf(-3 / std::sqrt(2)) + std::exp(-2) * normal_cdf(std::sqrt(0.5)));
  expect_exact_steps(
      make_problem(plane(1, 2), {{"horizon", "1"}, {"until", "x <= 0 | y = 0"}, {"terminal", "1"}}),
      1, std::erf(std::sqrt(0.5)) * std::erf(std::sqrt(2)));
}

TEST(DiffusionSteps, FindTheTimeAndThePlaceOfAnExit) {
  const Diffusion falling{.start = {{"x", 1}, {"y", 0}},
                          .equations = {"dx = -dt + dW1", "dy = dW2"},
                          .correlation = {{0.6}}};
  // The time is inverse Gaussian with mean and variance 1, and W1 is then t - 1.
  expect_exact_steps(make_problem(falling, {{"until", "x <= 0"}, {"exit", "t^2"}}), 1, 2);
  expect_exact_steps(make_problem(falling, {{"until", "x <= 0"}, {"exit", "y^2"}}), 1, 0.36 + 0.64);
  expect_exact_steps(make_problem(falling, {{"until", "x <= 0"}, {"exit", "y*t"}}), 1, 0.6);
  expect_exact_steps(
      make_problem(falling, {{"until", "x <= 0"}, {"exit", "1"}, {"discount_rate", "1.5"}}), 1,
      std::exp(-1));
}

TEST(DiffusionSteps, ReflectByTheBridge) {
  expect_exact_steps(
      make_problem(reflected(scalar("dx = dW"), 0), {{"horizon", "2"}, {"terminal", "x"}}), 1,
      std::sqrt(4 / std::numbers::pi));
  expect_exact_steps(make_problem(reflected(scalar("dx = dW"), -HUGE_VAL, 0),
                                  {{"horizon", "2"}, {"terminal", "x^2"}}),
                     1, 2);
}

TEST(DiffusionSteps, StopAtAReflectingEdgeOnlyIfTheSetHoldsIt) {
  const Diffusion queue = reflected(scalar("dx = -0.5*dt + dW", 1), 0);
  expect_exact_steps(make_problem(queue, {{"until", "x <= 0"}, {"running", "1"}}), 1, 2);
  EXPECT_EQ(estimate(make_problem(queue, {{"until", "x < 0"}, {"horizon", "1"}, {"terminal", "1"}}))
                .estimate,
            1);
}

TEST(DiffusionSteps, IntegrateAtRandomTimes) {
  expect_exact_steps(make_problem(scalar("dx = dW"), {{"horizon", "1"}, {"running", "x^4"}}), 1, 1);
  expect_exact_steps(
      make_problem(scalar("dx = dW"), {{"discount_rate", "0.5"}, {"running", "x^2"}}), 1, 4);
}

TEST(StepBias, IsEstimatedAndCountedWhereTheStepsAreFixed) {
  // The logarithm of x is normal, but x is written so that it is not stepped in logs.
  const Problem problem =
      make_problem(scalar("dx = abs(x)*dW", 1), {{"horizon", "0.5"}, {"terminal", "x^2"}});
  const double euler = std::pow(1 + 0.5 / 4, 4);
  const Result result = simulate_plain(problem, {.samples = 400'000, .steps = 4});
  EXPECT_NEAR(result.estimate.value(), euler, 4 * result.std_error.value());
  EXPECT_NEAR(result.stepping.value().bias, euler - std::exp(0.5), 0.015);
  EXPECT_GT(result.interval.high, std::exp(0.5));

  const Result held_back = simulate_plain(problem, {.rel_error = 0.005, .steps = 4});
  EXPECT_EQ(held_back.status, Status::limit);
  EXPECT_THAT(held_back.warnings, ::testing::Contains(HasSubstr("step bias")));
}

TEST(StepBias, ShowsWhereAStopSetCloses) {
  expect_answer(make_problem(scalar("dx = dW"),
                             {{"until", "x >= 1 & t <= 0.47"}, {"horizon", "1"}, {"exit", "1"}}),
                {.rel_error = 0.02, .method = Method::plain}, 2 * normal_cdf(-1 / std::sqrt(0.47)));
}

TEST(StepBias, IsDrivenBelowThePrecision) {
  const Problem problem =
      make_problem(scalar("dx = -x^2*dt", 1), {{"horizon", "2"}, {"terminal", "x"}});
  const Result result = simulate_plain(problem, {.rel_error = 1e-5});
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_LT(result.interval.low, 1.0 / 3);
  EXPECT_GT(result.interval.high, 1.0 / 3);
  EXPECT_LT(result.stepping.value().step, 2.0 / 64);
}

TEST(DiffusionPaths, KeepASquareRootDefined) {
  expect_answer(square_root_bond(), {.rel_error = 2e-3, .method = Method::plain},
                square_root_bond_price());
}

TEST(DiffusionPaths, GiveTheSameDigitsOnAnyNumberOfThreads) {
  const Problem problem =
      make_problem(plane(0.3, 0), {{"until", "x^2 + y^2 >= 1"}, {"running", "1"}});
  const Result one = estimate(problem, {.samples = 3000, .threads = 1});
  const Result two = estimate(problem, {.samples = 3000, .threads = 2});
  EXPECT_EQ(one.estimate, two.estimate);
  EXPECT_EQ(one.interval.high, two.interval.high);
}

TEST(DiffusionPaths, EndAtOnceWhereTheQuestionSaysSo) {
  const Result result =
      estimate(make_problem(scalar("dx = dW", 2), {{"until", "x > 1"}, {"exit", "x^2"}}));
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_EQ(result.estimate.value(), 4);
}

TEST(DiffusionPaths, NameTheStateAndTheTimeOfAFault) {
  for (const Method method : {Method::plain, Method::automatic}) {
    const auto refusal = [&](const std::string& equation, const std::string& terminal) {
      return refusal_of(
          make_problem(scalar(equation, 1), {{"horizon", "2"}, {"terminal", terminal}}),
          {.method = method});
    };
    EXPECT_THAT(refusal("dx = log(x)*dt + dW", "x"),
                AllOf(HasSubstr("drift of 'x' is not a number at time"), HasSubstr("(x=")));
    EXPECT_THAT(refusal("dx = -dt + sqrt(x)*dW", "x"),
                HasSubstr("noise of 'x' is not a number at time"));
    EXPECT_THAT(refusal("dx = sqrt(0.5 - t)*dW", "x"), HasSubstr("noise of 'x' is not a number"));
    EXPECT_THAT(refusal("dx = log(x)*dW + dB", "x"), HasSubstr("noise of 'x' is not a number"));
    EXPECT_THAT(refusal("dx = dt/(x - 1) + dW", "x"), HasSubstr("drift of 'x' is infinite"));
    EXPECT_THAT(refusal("dx = (1 + x^2)*dt + 0.1*dW", "x"),
                AllOf(HasSubstr("blows up"), HasSubstr("at time 0.")));
    EXPECT_THAT(refusal("dx = dW", "log(x)"),
                HasSubstr("the reward is not finite at time 2 in state (x=-"));
  }
}

TEST(SlowDiffusionPaths, LeaveACurvedRegionAtTheRightTime) {
  expect_answer(make_problem(plane(0.3, 0), {{"until", "x^2 + y^2 >= 1"}, {"running", "1"}}),
                {.rel_error = 3e-3, .method = Method::plain}, 0.455);
}

TEST(SlowDiffusionIntervals, HoldAtTheirRate) {
  struct Case {
    Problem problem;
    double rel_error;
    double truth;
  };
  const Problem crossing =
      make_problem(scalar("dx = -x*dt + dW"), {{"horizon", "1"}, {"terminal", "max(x - 4, 0)"}});
  const double deviation = std::sqrt(-std::expm1(-2) / 2);
  const double z = 4 / deviation;
  const std::vector<Case> cases{
      {call_on(100), 1e-3, black_scholes(100, 100, 0.05, 0.2)},
      {square_root_bond(), 1e-4, square_root_bond_price()},
      {crossing, 0.02,
       deviation * (std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi) - z * normal_cdf(-z))}};
  for (const auto& [problem, rel_error, truth] : cases) {
    int covered = 0;
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
      const Interval interval = estimate(problem, {.rel_error = rel_error, .seed = seed}).interval;
      covered += interval.low <= truth && truth <= interval.high ? 1 : 0;
    }
    EXPECT_GE(covered, 52) << problem.question();
  }
}

}  // namespace
}  // namespace zerovar::testing
