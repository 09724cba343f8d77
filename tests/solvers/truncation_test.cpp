#include <zerovar/solvers/truncation.hpp>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <zerovar/models/input_error.hpp>

#include "approximation/approximation_data.hpp"
#include "solver.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using detail::kInfinity;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Approximation solve(const std::string& model, const std::string& property,
                    std::uint64_t states = 1000) {
  return solve_truncation(problem_of(model, property), {.states = states});
}

/// The bounds are tight, and hold `truth`, which is itself good to 13 digits.
void expect_solved(const std::string& model, const std::string& property, double truth) {
  SCOPED_TRACE(property);
  const detail::Range bounds = detail::in_units(solve(model, property).data().bounds, 1);
  EXPECT_LE(bounds.low, truth + 1e-13 * std::abs(truth));
  EXPECT_GE(bounds.high, truth - 1e-13 * std::abs(truth));
  EXPECT_LE(bounds.width(), 1e-8 * std::abs(truth));
}

void expect_proved(const std::string& model, const std::string& property, double truth) {
  SCOPED_TRACE(property);
  const detail::Range bounds = detail::in_units(solve(model, property).data().bounds, 1);
  EXPECT_EQ(bounds.low, truth);
  EXPECT_EQ(bounds.high, truth);
}

TEST(Truncation, SolvesEveryMeasureInDiscreteTime) {
  expect_solved(kThreeStateDtmc, "R=? [ F x=2 ]", 110.0 / 19);
  expect_solved(kThreeStateDtmc, "R=? [ I=5 ]", 2.54464);
  expect_solved(kThreeStateDtmc, "R=? [ C<=6 ]", 12.70464);
  expect_solved(kThreeStateDtmc, "R=? [ S ]", 2.5625);
  expect_solved(kThreeStateDtmc, "P=? [ G<=5 x<2 ]", 0.25508);
  expect_solved(kThreeStateDtmc, "P=? [ x<2 U[5,5] x=2 ]", 0.08702);
  expect_solved(kThreeStateDtmc, "P=? [ F=5 x=2 ]", 0.38992);
  expect_solved(kThreeStateDtmc, "P=? [ X x=1 ]", 0.3);
}

TEST(Truncation, SolvesEveryMeasureInContinuousTime) {
  expect_solved(kThreeStateCtmc, "R=? [ F x=2 ]", 1.5);
  expect_solved(kThreeStateCtmc, "R=? [ I=1 ]", 2.0867994123562);
  expect_solved(kThreeStateCtmc, "R=? [ C<=1 ]", 1.858098008501);
  expect_solved(kThreeStateCtmc, "R=? [ S ]", 2.1);
  expect_solved(kThreeStateCtmc, "P=? [ X x=1 ]", 2.0 / 3);
  // Both of the other states jump to 2 at rate 1.
  expect_solved(kThreeStateCtmc, "P=? [ x<2 U[1,3] x=2 ]", std::exp(-1) - std::exp(-3));
  expect_solved(kThreeStateCtmc, "P=? [ x<2 U>=1 x=2 ]", std::exp(-1));
}

TEST(Truncation, KeepsTheDigitsOfTinyProbabilities) {
  expect_solved(kQueue, "P=? [ q>0 U q=600 ]", queue_overflow(600));
  expect_solved(kImmigration, "P=? [ F=1 n>=100 ]", poisson_tail(4 * (1 - std::exp(-1)), 100));
  expect_solved(kThreeStateCtmc, "P=? [ G<=300 x<2 ]", std::exp(-300));
  expect_solved(kWalk, "P=? [ F<=200 x=200 ]", std::pow(0.3, 200));
}

TEST(Truncation, AProbabilityBelowTheSmallestDoubleIsNotProvedZero) {
  EXPECT_GT(solve(kQueue, "P=? [ q>0 U q=1500 ]", 2000).data().bounds.high, 0);
  EXPECT_GT(solve(kThreeStateDtmc, "P=? [ G<=5000 x<2 ]").data().bounds.high, 0);
}

TEST(Truncation, SolvesAStiffChain) {
  // From x, the walk falls back to 0 unless it wins 100 - x tosses in a row.
  const std::string model =
      "dtmc module m x : [0..100]; [] x<100 -> 0.5 : (x'=x+1) + 0.5 : (x'=0); endmodule";
  expect_solved(model, "T=? [ F x=100 ]", 0x1p101 - 2);
}

TEST(Truncation, CrossesABarrierBeyondTheRangeOfADouble) {
  const std::string wells = R"(ctmc module m x : [0..79];
      [] x<79 -> (x<40 ? 1 : 1e10) : (x'=x+1); [] x>0 -> (x<40 ? 1e10 : 1) : (x'=x-1); endmodule)";
  expect_solved(wells, "S=? [ x<40 ]", 0.5);
}

TEST(Truncation, AnExitThatIsRareEnoughCostsNoDigits) {
  expect_solved(R"(dtmc module m x : int; d : [0..2];
      [] d=0 -> 0.1 : (x'=x+1) + 0.9 : (d'=2) + 1e-50 : (d'=1); endmodule)",
                "P=? [ F d=1 ]", 1e-50 / 0.9);
}

TEST(Truncation, StatesBeyondTheHorizonStayUnreachedWhenTheMassDiesOut) {
  expect_proved(R"(dtmc module m x : [0..80]; d : [0..2];
      [] d=0 -> 1e-5 : (x'=x+1) + 0.499995 : (d'=1) + 0.499995 : (d'=2); endmodule)",
                "P=? [ F<=70 x=75 & d=1 ]", 0);
}

TEST(Truncation, SolvesAHorizonOfBillionsOfJumps) {
  const std::string model = R"(ctmc module m x : [0..2];
      [] x=0 -> 1000 : (x'=1) + 1e-7 : (x'=2);
      [] x=1 -> 500 : (x'=0) + 1e-7 : (x'=2); endmodule)";
  detail::Deadline never{kInfinity};
  detail::Budget budget{never, std::uint64_t{1} << 30U, 1e8};
  const auto solver = detail::make_truncation(problem_of(model, "P=? [ F<=1e6 x=2 ]"));
  solver->refine(10, budget);
  const detail::Range bounds = detail::in_units(solver->bounds(), 1);
  EXPECT_LE(bounds.low, -std::expm1(-0.1));
  EXPECT_GE(bounds.high, -std::expm1(-0.1));
  EXPECT_LT(bounds.width(), 1e-4);
}

TEST(Truncation, TheGraphProvesZeroOneAndInfinity) {
  expect_proved(kThreeStateCtmc, "P=? [ F x=2 ]", 1);
  expect_proved(kThreeStateCtmc, "P=? [ G x<2 ]", 0);
  expect_proved(kThreeStateCtmc, "R=? [ C ]", kInfinity);
  expect_proved(kTwoClasses, "R=? [ F x=2 ]", kInfinity);
  expect_proved(kTwoClasses, "P=? [ x<3 U<=5 x=4 ]", 0);
  expect_proved(kTwoClasses, "S=? [ x=0 ]", 0);
  expect_proved(kWalk, "P=? [ F<=5 x=6 ]", 0);
}

TEST(Truncation, WeighsClosedClassesByTheirProbabilities) {
  expect_solved(kTwoClasses, "R=? [ S ]", kTwoClassesAverage);
  expect_solved(kTwoClasses, "P=? [ G x<3 ]", 0.25);
}

TEST(Truncation, ConvergesOnAnInfiniteChainInTheLongRun) {
  const SolverSummary coarse = solve(kTandem, "R=? [ S ]", 30).summary();
  const SolverSummary fine = solve(kTandem, "R=? [ S ]", 1000).summary();
  EXPECT_GT(coarse.residual.value(), 1e-3);
  EXPECT_LT(fine.residual.value(), 1e-10);
  EXPECT_NEAR(fine.value.value(), 1.5, 1e-8);
}

TEST(Truncation, BoundsHoldOnTablesThatLeak) {
  const double truth = poisson_tail(4 * (1 - std::exp(-2)), 8);
  for (const std::uint64_t states : {1, 5, 10, 14}) {
    const detail::Range bounds =
        detail::in_units(solve(kImmigration, "P=? [ F=2 n>=8 ]", states).data().bounds, 1);
    EXPECT_LT(bounds.low, truth);
    EXPECT_GT(bounds.high, truth);
  }
}

TEST(Truncation, GrowsTowardARareTarget) {
  // Beside the queue that overflows, two counters fill any table that follows the flow alone.
  const std::string model = std::string{kQueue} + R"(
    module noise y : int; z : int; [] true -> 0.05 : (y'=y+1) + 0.05 : (z'=z+1); endmodule)";
  const double value = solve(model, "P=? [ q>0 U q=40 ]", 3000).summary().value.value();
  EXPECT_GT(value, 0.5 * queue_overflow(40));
}

TEST(Truncation, AMemoryLimitGivesASmallerTable) {
  const SolverSummary summary = solve_truncation(problem_of(kTandem, "R=? [ S ]"),
                                                 {.states = 1'000'000, .memory_limit = 1 << 20U})
                                    .summary();
  EXPECT_LT(summary.resolution, 2000);
  EXPECT_NEAR(summary.value.value(), 1.5, 1e-3);
  EXPECT_THAT(summary.warnings, Contains(HasSubstr("memory")));
}

TEST(Truncation, OnlyFaultsThatAPathCanReachCount) {
  const std::string model = "dtmc module m x : [0..5];\n[] true -> (x'=x+1); endmodule";
  expect_proved(model, "P=? [ F x=5 ]", 1);
  expect_solved(model, "P=? [ F=5 x=5 ]", 1);
  EXPECT_THAT([&] { solve(model, "P=? [ F=6 x=5 ]"); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("model.prism:2:1"), HasSubstr("(x=5)"))));
}

}  // namespace
}  // namespace zerovar::testing
