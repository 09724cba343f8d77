#include <zerovar/coupling/estimate.hpp>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <zerovar/models/input_error.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

/// Twelve independent switches and a counter: far more states than a first table takes.
std::string many_switches() {
  std::string model = R"(ctmc
    module counter n : int; [] true -> 30 : (n'=n+1); endmodule
    module s0 x0 : [0..1]; [] true -> 1 : (x0'=1-x0); endmodule
    rewards true : n + x0; endrewards)";
  for (int i = 1; i < 12; ++i)
    model += " module s" + std::to_string(i) + " = s0 [ x0=x" + std::to_string(i) + " ] endmodule";
  return model;
}

void expect_near_truth(const Result& result, double truth) {
  EXPECT_EQ(result.status, Status::converged);
  const double width = result.interval.high - result.interval.low;
  EXPECT_NEAR(result.estimate.value(), truth, 1.2 * width + 1e-13 * truth);
}

TEST(Estimate, NeedsNoSimulationWhenTheTableCloses) {
  const Result result = estimate(problem_of(kQueue, "P=? [ q>0 U q=80 ]"));
  expect_near_truth(result, queue_overflow(80));
  EXPECT_EQ(result.method, Method::numerical);
  EXPECT_EQ(result.samples, 0);
  EXPECT_EQ(result.std_error, 0);
  EXPECT_EQ(result.solver.value().resolution, 79);
}

TEST(Estimate, AForcedMethodAlwaysSimulates) {
  for (const Method method : {Method::plain, Method::control, Method::importance}) {
    const Result result = estimate(problem_of(kQueue, "P=? [ q>0 U q=4 ]"), {.method = method});
    expect_near_truth(result, queue_overflow(4));
    EXPECT_EQ(result.method, method);
    EXPECT_GT(result.steps, 0);
    EXPECT_EQ(result.solver.has_value(), method != Method::plain);
  }
}

TEST(Estimate, KeepsToAGivenResolution) {
  const Result result =
      estimate(problem_of(kTandem, "R=? [ S ]"), {.method = Method::control, .resolution = 20});
  expect_near_truth(result, 1.5);
  EXPECT_EQ(result.solver.value().resolution, 20);
}

TEST(Estimate, ReachesAPrecisionThatPlainSimulationCouldNot) {
  expect_near_truth(estimate(problem_of(kTandem, "R=? [ S ]"), {.rel_error = 1e-8}), 1.5);
  expect_near_truth(estimate(problem_of(kQueue, "S=? [ q>=100 ]")), 0x1p-100);
}

TEST(Estimate, StaysPlainWhereATableDoesNotHelp) {
  const Result result = estimate(problem_of(many_switches(), "R=? [ I=5 ]"));
  expect_near_truth(result, 150 + (1 - std::exp(-10)) / 2);
  EXPECT_EQ(result.method, Method::plain);
}

TEST(Estimate, ChoosesTheSameOnAnyNumberOfThreads) {
  for (const Problem& problem :
       {problem_of(many_switches(), "R=? [ I=0.5 ]"), problem_of(kTandem, "R=? [ S ]")}) {
    const Result one = estimate(problem, {.threads = 1});
    const Result many = estimate(problem, {.threads = 4});
    EXPECT_EQ(one.estimate, many.estimate);
    EXPECT_EQ(one.interval.low, many.interval.low);
  }
}

TEST(Estimate, GivesVerdicts) {
  EXPECT_EQ(estimate(problem_of(kQueue, "P>1e-6 [ q>0 U q=19 ]")).verdict, Verdict::holds);
  EXPECT_EQ(estimate(problem_of(kQueue, "P>1e-6 [ q>0 U q=20 ]")).verdict, Verdict::fails);
  EXPECT_EQ(estimate(problem_of(kThreeStateCtmc, "P>=1 [ F x=2 ]")).verdict, Verdict::holds);
  EXPECT_EQ(estimate(problem_of(kThreeStateCtmc, "P>=2/3 [ X x=1 ]")).verdict, Verdict::undecided);
  EXPECT_EQ(estimate(problem_of(kThreeStateCtmc, "P=? [ X x=1 ]")).verdict, std::nullopt);
}

TEST(Estimate, SaysWhenRoundingForbidsThePrecision) {
  const Result result = estimate(problem_of(kThreeStateCtmc, "R=? [ S ]"), {.rel_error = 1e-17});
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("rounding")));
}

TEST(Estimate, APathThatNeverEndsLeavesTheSolversBounds) {
  const Result result = estimate(problem_of(kWalk, "P=? [ F x=1 ]"), {.time_limit = 1});
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_NEAR(result.interval.low, 3.0 / 7, 1e-6);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("may never end")));
}

TEST(Estimate, WarnsOfADeadlock) {
  const Problem problem =
      problem_of("dtmc module m x : [0..2]; [] x=0 -> 0.5 : (x'=1) + 0.5 : (x'=2); endmodule",
                 "P=? [ F x=1 ]");
  for (const Method method : {Method::automatic, Method::plain, Method::control}) {
    EXPECT_THAT(estimate(problem, {.method = method}).warnings,
                Contains(HasSubstr("(x=2)")).Times(1));
  }
}

TEST(Estimate, RefusesAnUnknownSolver) {
  EXPECT_THROW(estimate(problem_of(kQueue, "S=? [ q=0 ]"), {.solver = "oracle"}), InputError);
}

}  // namespace
}  // namespace zerovar::testing
