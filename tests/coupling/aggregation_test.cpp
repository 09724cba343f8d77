#include <gmock/gmock.h>

#include <zerovar/coupling/solve.hpp>

#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

Options aggregating(double rel_error) {
  return {.rel_error = rel_error, .method = Method::importance, .solver = "aggregation"};
}

TEST(Aggregation, IsNearlyExactWhereTheLumpsLeaveNothingOut) {
  const Problem problem = problem_of(kQueue, "P=? [ q>0 U q=60 ]");
  EXPECT_LT(relative_variance_of(expect_answer(problem, aggregating(0.05), queue_overflow(60))),
            1e-6);
  EXPECT_NEAR(
      solve(problem, {.solver = "aggregation"}).summary().value.value() / queue_overflow(60), 1,
      1e-6);
}

TEST(Aggregation, CorrectsForTheVariablesThatItsLumpsLeaveOut) {
  const Problem problem = problem_of(kTandem, "P=? [ a+b>0 U a+b>=12 ]");
  Options options = aggregating(0.1);
  options.resolution = 20;
  EXPECT_LT(relative_variance_of(expect_answer(problem, options, tabulated(problem))), 1);
}

TEST(SlowAggregation, FindsEveryPartOfAUnionWithinAHorizon) {
  std::string target = "f1=6";
  for (int i = 2; i <= 10; ++i) target += " | f" + std::to_string(i) + "=6";
  const double one = tabulated(problem_of(pools(1), "P=? [ F<=20 f1=6 ]"));
  const Result result = expect_answer(problem_of(pools(10), "P=? [ F<=20 " + target + " ]"),
                                      aggregating(0.01), -std::expm1(10 * std::log1p(-one)));
  EXPECT_LT(relative_variance_of(result), 0.5);
}

TEST(SlowAggregation, FindsARareLongRunProbability) {
  const std::vector rates{3.0, 2.0, 4.0, 2.5};
  expect_answer(problem_of(queues(rates), "S=? [ q1+q2+q3+q4>=40 ]"), aggregating(0.05),
                queues_tail(rates, 40));
}

TEST(SlowAggregation, FillsTheSlowerQueuesThatFeedItsTarget) {
  expect_answer(problem_of(queues({3, 2.5, 2.2, 3.5}), "S=? [ q4>=18 ]"), aggregating(0.05),
                std::pow(3.5, -18));
}

TEST(SlowAggregation, GivesEachWayItsOwnPaths) {
  const double first = std::pow(3, -20);
  const double last = std::pow(2.5, -24);
  expect_answer(problem_of(queues({3, 4, 3.5, 2.5}), "S=? [ q1>=20 | q4>=24 ]"), aggregating(0.05),
                first + last);
}

TEST(SlowAggregation, LumpsOnAVariableThatIsPinnedToAFewValues) {
  const char* model = R"(ctmc module m
    a : [0..60]; b : [0..60];
    [] a<60 -> 400 : (a'=a+1);
    [] a>0 & b<60 -> 1 : (a'=a-1) & (b'=b+1);
    [] b>0 -> 3 : (b'=b-1);
  endmodule)";
  const Problem problem = problem_of(model, "P=? [ F<=100 a=60 & b=60 ]");
  Options options = aggregating(0.02);
  options.resolution = 1000;
  EXPECT_LT(relative_variance_of(expect_answer(problem, options, tabulated(problem))), 1);
}

TEST(SlowAggregation, ReachesATargetThatNoPushDoes) {
  const Problem problem = problem_of(stages(2, {0.5, 0.6}, true), "P=? [ F<=2 q2>=12 ]");
  expect_answer(problem, aggregating(0.05), tabulated(problem));
}

TEST(SlowAggregation, GivesTheSameDigitsOnAnyNumberOfThreads) {
  const Problem problem = problem_of(queues({3, 2, 4}), "S=? [ q1+q2+q3>=25 ]");
  Options options = aggregating(0.1);
  options.threads = 1;
  const Result one = estimate(problem, options);
  options.threads = 2;
  const Result two = estimate(problem, options);
  EXPECT_EQ(one.estimate, two.estimate);
  EXPECT_EQ(one.steps, two.steps);
}

TEST(Aggregation, DoesNotSteerPastPathsThatNeverEnd) {
  const char* model = R"(dtmc module m
    x : [0..10] init 5; lost : bool;
    [] !lost & x>0 & x<10 -> 0.5 : (x'=x+1) + 0.4999 : (x'=x-1) + 0.0001 : (lost'=true);
    [] !lost & x=0 -> (x'=1);
    [] lost | x=10 -> true;
  endmodule rewards !lost : 1; endrewards)";
  const Problem problem = problem_of(model, "R=? [ F x=10 ]");
  // Its own pilots may show it first.
  if (const std::string refusal = refusal_of(problem, aggregating(0.01)); !refusal.empty()) {
    EXPECT_THAT(refusal, ::testing::HasSubstr("the answer is infinite"));
  } else {
    EXPECT_TRUE(std::isinf(double{estimate(problem, aggregating(0.01)).estimate.value()}));
  }
}

TEST(SlowAggregation, CoarsensAWideVariableToFitInMemory) {
  const char* model = R"(ctmc module m
    q : int init 1; wide : [0..5000000] init 2500000;
    [] true -> 1 : (q'=q+1);
    [] q>0 -> (wide>0 ? 2 : 1) : (q'=q-1);
    [] wide>1000000 -> 1 : (wide'=wide-99991);
    [] wide<4000000 -> 1 : (wide'=wide+100003);
  endmodule)";
  Options options = aggregating(0.1);
  options.memory_limit = 100'000'000;
  const Result result =
      expect_answer(problem_of(model, "P=? [ q>0 U q=40 ]"), options, queue_overflow(40));
  EXPECT_LT(result.solver.value().resolution, 2000);
}

TEST(SlowAggregation, SaysWhyItFails) {
  EXPECT_THAT(
      refusal_of(problem_of(cascade(6), "S=? [ q3>=60 ]"), aggregating(0.1)),
      ::testing::HasSubstr("'aggregation' failed: a long-run average needs a state to which"));
  EXPECT_THAT(refusal_of(problem_of(kQueue, "P=? [ G q<9 ]"), aggregating(0.1)),
              ::testing::HasSubstr("ask for the complement"));
}

}  // namespace
}  // namespace zerovar::testing
