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
  return "ctmc module counter n : int; [] true -> 30 : (n'=n+1); endmodule rewards true : n + x0; "
         "endrewards" +
         switches(12);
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

TEST(SlowEstimate, APathThatNeverEndsLeavesTheSolversBounds) {
  const Result result = estimate(problem_of(kWalk, "P=? [ F x=1 ]"), {.time_limit = 5});
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_NEAR(result.interval.low, 3.0 / 7, 1e-6);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("may never end")));
}

TEST(Estimate, SolvesTheBusyPeriodOfAnInfiniteQueue) {
  expect_near_truth(estimate(problem_of(kQueue, "T=? [ F q=0 ]")), 1);
}

TEST(Estimate, FindsTheRarestWayOutOfAFiniteChain) {
  const std::string model = R"(ctmc module m x : [0..5000] init 1;
      [] x<5000 -> 1 : (x'=x+1); [] x>0 & x<5000 -> 2 : (x'=x-1); endmodule)";
  EXPECT_EQ(estimate(problem_of(model, "S=? [ x=5000 ]")).interval.low, 1);
  EXPECT_TRUE(std::isinf(estimate(problem_of(model, "T=? [ F x=0 ]")).interval.low));
  EXPECT_EQ(estimate(problem_of(failing("1e-8", 10), "S=? [ !f & x0=0 ]")).interval.high, 0);
}

TEST(Estimate, KeepsARarePartThatTheSolverFoundAndPathsWouldMiss) {
  const std::string model = R"(ctmc module m s : [0..2]; n : int;
      [] s=0 -> 1e-6 : (s'=2) + 100-1e-6 : (s'=1);
      [] s=1 -> 1000 : (n'=n+1); endmodule
      module other y : int; z : int; [] s=1 -> 100 : (y'=y+1) + 100 : (z'=z+1); endmodule
      rewards s=2 : 1e8; s=1 : mod(n,2); endrewards)";
  expect_near_truth(estimate(problem_of(model, "R=? [ I=1 ]")), 1.5);
}

TEST(Estimate, EqualSamplesAreAcceptedOnlyIfTheSolverAgrees) {
  const auto steps_until_done = [](const std::string& detour) {
    return problem_of("dtmc module m x : int; [] x<9 -> " + detour + " : (x'=-100000000) + 1-" +
                          detour + " : (x'=x+1); endmodule",
                      "T=? [ F x=9 ]");
  };
  const Result sure = estimate(steps_until_done("0"), {.method = Method::plain});
  expect_near_truth(sure, 9);
  EXPECT_GT(sure.samples, 0);
  EXPECT_EQ(estimate(steps_until_done("1e-9"), {.samples = 1000, .method = Method::plain}).status,
            Status::unreliable);
}

TEST(Estimate, AbsurdRatesMeetTheTimeLimit) {
  const Problem problem = problem_of(
      "ctmc module m x : [0..1]; [] true -> 1e300 : (x'=1-x); endmodule", "P=? [ F=1e10 x=1 ]");
  const Result result = estimate(problem, {.time_limit = 0.5});
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("too long for the rates")));
}

TEST(Estimate, AnOverflowIsNoProofOfInfinity) {
  const Problem problem = problem_of(
      "ctmc module m x : [0..1]; [] true -> 1e-9 : (x'=1-x); endmodule rewards true : 1e300; "
      "endrewards",
      "R=? [ C<=1e10 ]");
  EXPECT_THROW(estimate(problem), InputError);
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
