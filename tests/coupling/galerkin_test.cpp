#include <gmock/gmock.h>

#include <zerovar/coupling/solve.hpp>

#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

Options by_galerkin(double rel_error) {
  return {.rel_error = rel_error, .method = Method::control, .solver = "galerkin"};
}

double gain_over_plain(const Problem& problem, const Result& result) {
  return estimate(problem, {.rel_error = 0.02, .method = Method::plain}).variance.value() /
         result.variance.value();
}

TEST(Galerkin, SolvesPoissonsEquationWhereItsBasisHoldsTheSolution) {
  const Approximation u =
      solve(problem_of(kQueue, "R{\"length\"}=? [ S ]"), {.solver = "galerkin", .resolution = 8});
  EXPECT_NEAR(u.summary().value.value(), 1, 1e-6);
}

TEST(Galerkin, ServesAHorizon) {
  Options options = by_galerkin(0.01);
  options.resolution = 16;
  expect_answer(asked(kImmigration, {{"running", "n"}, {"horizon", "3"}}), options,
                4 * (2 + std::exp(-3)));
}

TEST(SlowGalerkin, CutsTheVarianceOfANetworksLongRunAverage) {
  const std::vector rates{1.5, 1.4, 1.6, 1.5, 1.7, 1.45};
  double mean = 0;
  for (const double rate : rates) mean += 1 / (rate - 1);
  const Problem problem =
      asked(queues(rates), {{"measure", "long-run"}, {"running", "q1+q2+q3+q4+q5+q6"}});
  EXPECT_GT(gain_over_plain(problem, expect_answer(problem, by_galerkin(0.002), mean)), 30);
}

TEST(SlowGalerkin, CutsTheVarianceOfTotals) {
  const Problem passage = problem_of(kTandem, "R=? [ F a+b=0 ]");
  EXPECT_GT(
      gain_over_plain(passage, expect_answer(passage, by_galerkin(0.002), tabulated(passage))), 30);
  const Problem discounted = asked(kTandem, {{"running", "a+b"}, {"discount_rate", "0.2"}});
  EXPECT_GT(gain_over_plain(discounted,
                            expect_answer(discounted, by_galerkin(0.002), tabulated(discounted))),
            30);
}

constexpr const char* kCountingQueue = R"(ctmc module m
  q : int init 0; served : int init 0;
  [] true -> 1 : (q'=q+1);
  [] q>0 -> 2 : (q'=q-1) & (served'=served+1);
endmodule)";

TEST(SlowGalerkin, LeavesACounterOutOfALongRunAverage) {
  expect_answer(problem_of(kCountingQueue, "S=? [ q>0 ]"), by_galerkin(0.001), 0.5);
}

TEST(SlowGalerkin, IsNotTakenInByAQueueThatGrowsForEver) {
  // The first queue is overloaded, so the second is fed at the rate 1/2.
  const Problem problem = problem_of(queues({0.5, 2}), "S=? [ q2>0 ]");
  Options options = by_galerkin(0.01);
  options.time_limit = 3;
  const Result forced = estimate(problem, options);
  EXPECT_TRUE(forced.status == Status::unreliable ||
              std::abs(forced.estimate.value() - 0.25) < 0.01);
  expect_answer(problem, {.rel_error = 0.001}, 0.25);
}

TEST(SlowGalerkin, AllowsForRareStatesInWhichItsExactFitIsWrong) {
  const char* model = R"(ctmc module m
    x : [0..200] init 10; fast : bool;
    [] x<200 -> (fast ? 50 : 10) : (x'=x+1);
    [] x>0 -> x : (x'=x-1);
    [] !fast -> 1e-5 : (fast'=true);
  endmodule)";
  for (const Keys& keys : {Keys{{"running", "x"}, {"horizon", "3"}},
                           Keys{{"running", "x"}, {"discount_rate", "0.5"}}}) {
    const Problem problem = asked(model, keys);
    expect_answer(problem, by_galerkin(0.01), tabulated(problem));
  }
  const Problem problem = asked(model, {{"running", "x"}, {"discount_rate", "5"}});
  expect_answer(problem,
                {.method = Method::control, .solver = "truncation+galerkin", .resolution = 3},
                tabulated(problem));
}

TEST(SlowGalerkin, CountsTheResidualWhereAStepCostsMoreThanItDoes) {
  std::string model =
      "ctmc module m x : [0..8] init 5; [] x<8 -> 3 : (x'=x+1); [] x>0 -> x : (x'=x-1);";
  for (int i = 0; i < 900; ++i) model += " [] x=" + std::to_string(i % 9) + " -> 0.001 : true;";
  const Problem problem = asked(model + " endmodule", {{"running", "x*x"}, {"horizon", "1"}});
  Options options = by_galerkin(0.005);
  options.resolution = 3;
  expect_answer(problem, options, tabulated(problem));
}

TEST(SlowGalerkin, TakesARewardThatIsInfiniteOnlyWherePathsEnd) {
  const Problem problem = asked(kImmigration, {{"running", "1/(6-n)"}, {"until", "n==6"}});
  expect_answer(problem, by_galerkin(0.01), tabulated(problem));
}

TEST(Galerkin, SaysWhyItFails) {
  EXPECT_THAT(refusal_of(problem_of(kQueue, "P=? [ q>0 U q=60 ]"), by_galerkin(0.1)),
              ::testing::HasSubstr("'galerkin' failed: none of its paths met a reward"));
}

TEST(SlowGalerkin, TakesAWindowOfTime) {
  const Problem problem = problem_of(kQueue, "P=? [ F[1,2] q=3 ]");
  expect_answer(problem, by_galerkin(0.05), tabulated(problem));
}

}  // namespace
}  // namespace zerovar::testing
