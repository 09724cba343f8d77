// The automatic choice on chains that no table holds.
#include <gmock/gmock.h>

#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

void expect_choice(const Result& result, const std::string& solver) {
  EXPECT_EQ(result.solver.value().name, solver);
  EXPECT_THAT(result.choice, ::testing::HasSubstr("with " + solver + ", since "));
  EXPECT_EQ(result.choice.find('\n'), std::string::npos);
}

TEST(SlowChoice, TakesTheMeanFieldToATailOfAPopulation) {
  expect_choice(expect_answer(problem_of(cascade(8), "P=? [ F[9,9] q8>=50 ]"), {.rel_error = 0.03},
                              poisson_tail(cascade_mean(8, 9), 50)),
                "fluid");
}

TEST(SlowChoice, TakesABasisForTheAverageOfANetwork) {
  const Problem problem = asked(queues(std::vector(7, 1.4)),
                                {{"measure", "long-run"}, {"running", "q1+q2+q3+q4+q5+q6+q7"}});
  expect_choice(expect_answer(problem, {.rel_error = 0.001}, 7 / 0.4), "galerkin");
}

TEST(SlowChoice, StaysPlainWhereThatIsSoonDone) {
  const Result result = expect_answer(asked(cascade(8), {{"terminal", "q8"}, {"horizon", "9"}}),
                                      {.rel_error = 0.02}, cascade_mean(8, 9));
  EXPECT_EQ(result.method, Method::plain);
  EXPECT_THAT(result.choice, ::testing::StartsWith("plain simulation, since "));
}

TEST(SlowChoice, ASolverThatFailsGivesWayToTheNext) {
  // Most of the answer is from paths on which the mode switches twice.
  const std::string model = R"(ctmc module m
    x : [0..400] init 50; mode : [0..2];
    [] x<400 -> (mode=2 ? 200 : 50) : (x'=x+1);
    [] x>0 -> x : (x'=x-1);
    [] mode<2 -> 1e-4 : (mode'=mode+1);
  endmodule)";
  std::string others =
      " module n0 y0 : [0..200] init 20; [] y0<200 -> 20 : (y0'=y0+1); [] y0>0 -> y0 : (y0'=y0-1); "
      "endmodule";
  for (const std::string i : {"1", "2", "3"})
    others += " module n" + i + " = n0 [ y0=y" + i + " ] endmodule";
  const char* property = "P=? [ F<=2 x>=100 ]";
  const Problem problem = problem_of(model + others, property);
  const Result result =
      expect_answer(problem, {.rel_error = 0.05}, tabulated(problem_of(model, property)));
  expect_choice(result, "aggregation");
  EXPECT_THAT(result.choice, ::testing::HasSubstr("fluid failed: 'mode' changes too seldom"));
  EXPECT_THAT(refusal_of(problem, {.solver = "fluid"}),
              ::testing::HasSubstr("'mode' changes too seldom"));
}

TEST(SlowChoice, LetsTheTableRefuteAFitThatMissesTheLikeliestWay) {
  // That way is through a burst of s.
  const char* model = R"(ctmc module m
    q : [0..100] init 10; s : [0..40];
    [] q<100 -> 10 + 0.002*s*s*s*s : (q'=q+1);
    [] q>0 -> q : (q'=q-1);
    [] s<40 -> 0.5 : (s'=s+1);
    [] s>0 -> s : (s'=s-1);
  endmodule)";
  const Problem problem = problem_of(model, "P=? [ F[5,5] q>=70 ]");
  const double truth = tabulated(problem);
  for (const std::uint64_t seed : {1, 2})
    expect_answer(problem, {.rel_error = 0.1, .seed = seed}, truth);
}

TEST(SlowChoice, GivesUpASamplerWhoseWeightsTurnOutHeavy) {
  // The way up for a begins with a dip, which starves c. Lumps on the distance do not know that.
  const char* model = R"(ctmc module m
    a : int init 40; b : int init 15; c : int init 30;
    [] true -> 50 : (a'=a+1);
    [] a>0 -> 1.8*c*a/(a+0.5) : (a'=a-1);
    [] true -> a : (b'=b+1);
    [] b>0 -> b : (b'=b-1) & (c'=c+1);
    [] c>0 -> c : (c'=c-1);
  endmodule)";
  constexpr double kTruth = 0.00539644;  // By a table of 900,000 states.
  for (const std::uint64_t seed : {1, 2})
    expect_answer(problem_of(model, "P=? [ F<=5 a>82 ]"), {.rel_error = 0.02, .seed = seed},
                  kTruth);
}

TEST(SlowChoice, SolvesANearlyDecomposableChainHoweverSlowItsSwitch) {
  for (const std::string rate : {"1e-4", "1e-9", "1e-14"}) {
    // The switch is on a quarter of the time, and the queue's mean is 1 or 4.
    const std::string model = "ctmc const double e = " + rate + R"(; module m
      on : bool; q : [0..150]; other : [0..20];
      [] !on -> e : (on'=true);
      [] on -> 3*e : (on'=false);
      [] q<150 -> (on ? 0.8 : 0.5) : (q'=q+1);
      [] q>0 -> 1 : (q'=q-1);
      [] other<20 -> 1 : (other'=other+1);
      [] other>0 -> 1.1 : (other'=other-1);
    endmodule rewards true : q; endrewards)";
    const Result result = estimate(problem_of(model, "R=? [ S ]"), {.rel_error = 1e-6});
    EXPECT_EQ(result.status, Status::converged);
    EXPECT_NEAR(result.estimate.value(), 1.75, 100 * std::stod(rate) + 1e-9);
  }
}

}  // namespace
}  // namespace zerovar::testing
