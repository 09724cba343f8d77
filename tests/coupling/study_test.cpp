#include <zerovar/coupling/study.hpp>

#include <gmock/gmock.h>

#include <zerovar/models/input_error.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

/// One of each kind of path, in both kinds of time.
std::vector<Problem> problems_to_predict() {
  return {
      problem_of(kQueue, "P=? [ q>0 U q=8 ]"),
      problem_of(kTandem, "R=? [ S ]"),
      problem_of(kWalk, "R=? [ C<=10 ]"),
      problem_of(kImmigration, "R=? [ C<=2 ]"),
      problem_of(kImmigration, "P=? [ n<6 U[1,2] n=4 ]"),
      asked(kImmigration, {{"discount_rate", "0.5"}, {"running", "n"}, {"approximation", "4 + n"}}),
      asked(kImmigration, {{"discount_rate", "-0.05*n"},
                           {"horizon", "2"},
                           {"terminal", "1"},
                           {"approximation", "1 + 0.03*n*(2 - t)"}}),
      asked(kWalk, {{"discount_factor", "1.2"},
                    {"horizon", "12"},
                    {"running", "x^2"},
                    {"approximation", "20 + 3*x^2"},
                    {"control_when", "x < 0"}}),
      asked(kThreeStateCtmc, {{"discount_rate", "-x/2"}, {"horizon", "3"}, {"running", "1"}})};
}

TEST(SlowStudy, MeasuredAndPredictedVariancesAgree) {
  const Sweep sweep{.resolutions = {3, 6},
                    .methods = {Method::plain, Method::control, Method::importance}};
  for (const Problem& problem : problems_to_predict()) {
    int compared = 0;
    for (const StudyRow& row : study(problem, sweep, {.samples = 50'000}).rows) {
      if (!row.predicted_variance || row.variance.value().is_bound) continue;
      ++compared;
      EXPECT_NEAR(row.variance->value / *row.predicted_variance, 1, 0.15)
          << problem.question() << ", method " << static_cast<int>(row.result.method)
          << ", resolution " << row.result.solver.value_or(SolverSummary{}).resolution;
    }
    EXPECT_GE(compared, 3) << problem.question();
  }
}

TEST(Study, VarianceFallsWithTheSquareOfTheSolversError) {
  const Problem problem = asked(kQueue, {{"discount_rate", "0.2"}, {"running", "q"}});
  const Study found = study(problem, {.resolutions = {4, 8, 12, 16}, .methods = {Method::control}},
                            {.samples = 1000});
  ASSERT_EQ(found.rows.size(), 4);
  EXPECT_NEAR(found.slopes.at(0).slope, 2, 0.3);
  EXPECT_GT(found.rows.back().variance_ratio.value().value, 1e6);
  EXPECT_THAT(found.reference.value().source, ::testing::HasSubstr("solution"));
  for (const StudyRow& row : found.rows) {
    EXPECT_EQ(row.solver_error.value().value,
              (row.result.solver.value().value.value() - found.reference->value).abs());
    EXPECT_GE(row.seconds_to_target, found.rows.at(found.recommended.value()).seconds_to_target);
  }
  EXPECT_EQ(found.solution.value().solver.resolution,
            found.rows.at(found.recommended.value()).result.solver.value().resolution);
}

TEST(Study, AVarianceThatWasNotSeenIsABound) {
  const Study found = study(problem_of(kQueue, "P=? [ q>0 U q=40 ]"), {}, {.samples = 500});
  const double truth = queue_overflow(40);
  EXPECT_TRUE(found.reference.value().is_proved);
  EXPECT_NEAR(found.reference->value / truth, 1, 1e-12);
  EXPECT_TRUE(found.plain.variance.value().is_bound);
  EXPECT_GT(found.plain.variance->value, truth);
  EXPECT_NEAR(found.plain.predicted_variance.value() / truth, 1, 1e-9);

  const StudyRow& exact = found.rows.back();
  EXPECT_TRUE(exact.variance.value().is_bound);
  EXPECT_GT(exact.variance->value, 0);
  EXPECT_TRUE(exact.variance_ratio.value().is_bound);
  EXPECT_TRUE(exact.solver_error.value().is_bound);
}

TEST(Study, TakesAGivenReference) {
  const Study found = study(problem_of(kQueue, "R=? [ S ]"), {.resolutions = {5}, .reference = 1},
                            {.samples = 300});
  EXPECT_EQ(found.reference.value().source, "the value given");
  EXPECT_EQ(found.rows.at(0).solver_error.value().value,
            1 - found.rows[0].result.solver.value().value.value());
}

TEST(Study, LeavesOutAMethodThatDoesNotApplyUnlessItWasAskedFor) {
  const Problem problem = problem_of(kWalk, "R{\"position\"}=? [ C<=4 ]");
  const Study found = study(problem, {.resolutions = {20}}, {.samples = 300});
  EXPECT_EQ(found.rows.size(), 1);
  EXPECT_THAT(found.warnings, ::testing::Contains(::testing::HasSubstr("never negative")));
  EXPECT_THROW(study(problem, {.methods = {Method::importance}}, {.samples = 300}), InputError);
  EXPECT_THROW(study(problem, {.solvers = {"magic"}}), InputError);
}

TEST(Study, EndsWithWhatItHasWhenInterrupted) {
  const Study found =
      study(problem_of(kTandem, "R=? [ S ]"), {}, {.should_stop = [] { return true; }});
  EXPECT_EQ(found.status, Status::interrupted);
}

Guarantee importance_guarantee(const std::string& formula) {
  const Problem problem =
      asked(kThreeStateDtmc, {{"until", "x == 2"}, {"running", "2^x"}, {"approximation", formula}});
  return examine(solve(problem)).guarantees.at(2);
}

TEST(Guarantees, TheLyapunovBoundHoldsAndIsTightForAnExactU) {
  const Guarantee rough = importance_guarantee("5 + 2*x");
  EXPECT_GT(rough.variance.value(), 0.01);
  EXPECT_GT(rough.variance_bound.value(), rough.variance.value());
  EXPECT_NEAR(importance_guarantee("(110 + 10*x)/19").variance_bound.value(), 0, 1e-10);
  EXPECT_FALSE(importance_guarantee("1 + 20*x").variance_bound);
}

TEST(Guarantees, AnInfiniteVarianceIsCalledSo) {
  const Problem problem =
      asked(kThreeStateDtmc, {{"until", "x == 2"}, {"exit", "1"}, {"discount_factor", "1.2"}});
  const auto guarantees = examine(solve(problem)).guarantees;
  EXPECT_EQ(guarantees.at(0).variance.value(), HUGE_VAL);
  EXPECT_EQ(guarantees.at(2).variance.value(), 0);
}

TEST(Guarantees, NoneIsGivenWhereTheChainDoesNotFit) {
  const Problem problem = problem_of("ctmc" + switches(40), "P=? [ F<=5 x0+x1+x2+x3+x4=5 ]");
  const auto solution = examine(solve(problem, {.resolution = 10}), {.memory_limit = 1U << 20U});
  for (const Guarantee& guarantee : solution.guarantees) {
    EXPECT_FALSE(guarantee.variance);
    EXPECT_FALSE(guarantee.note.empty());
  }
}

TEST(Residuals, AreZeroInsideATableAndNotAtItsEdge) {
  const Problem problem = asked(kQueue, {{"discount_rate", "0.2"}, {"running", "q"}});
  const auto states = examine(solve(problem, {.resolution = 6}), {.guarantees = false}).states;
  ASSERT_EQ(states.size(), 7);
  const auto at = [&](double q) {
    return *std::ranges::find(states, std::vector{q}, &StateValue::state);
  };
  for (int q = 0; q < 6; ++q) EXPECT_EQ(at(q).residual, 0);
  EXPECT_EQ(at(6).u, 0);
  EXPECT_NEAR(at(6).residual, 6 + 2 * at(5).u, 1e-12);
}

}  // namespace
}  // namespace zerovar::testing
