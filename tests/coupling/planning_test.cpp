// How a plan gives way to the next, and what is said of weights that cannot be trusted.
#include <gmock/gmock.h>

#include <zerovar/coupling/solve.hpp>

#include "planning/standings.hpp"
#include "planning/weight_checks.hpp"
#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

using detail::Forecast;
using detail::Measurement;

Problem uncommon_overflow() { return problem_of(kQueue, "P=? [ q>0 U q>=3 ]"); }

Measurement with_patience(double rel_error, detail::Patience patience) {
  detail::Run run{{.rel_error = rel_error}};
  return measure(uncommon_overflow(), Method::plain, nullptr, run,
                 {.goal = run.goal(), .patience = patience});
}

TEST(Patience, ARunIsGivenUpWhenItsOwnSamplesForecastMoreThanTheNextPlan) {
  const Measurement found = with_patience(1e-5, {.to_go = 1e9});
  EXPECT_GT(found.revised_work.value(), 1e9);
  EXPECT_EQ(found.result.status, Status::limit);
  EXPECT_TRUE(found.holds);
}

TEST(Patience, ARunThatIsOnCourseIsSeenThrough) {
  const Measurement found = with_patience(0.002, {.in_doubt = 1, .to_go = 2e9});
  EXPECT_FALSE(found.revised_work);
  EXPECT_EQ(found.result.status, Status::converged);
}

TEST(Standings, ThePlanThatWasSetBackYieldsToTheNextAndIsTrustedLess) {
  const Problem problem = asked(cascade(3), {{"terminal", "q3"}, {"horizon", "4"}});
  detail::Run run{{.rel_error = 1e-4}};
  detail::Standings standings{problem, run};
  const detail::Plan controlled{Method::control, solve(problem, {.solver = "fluid"})};
  const Forecast plain = standings.consider({}, 1e8);
  const Forecast control = standings.consider(controlled, 1e8);
  ASSERT_TRUE(standings.is_led_by("fluid"));
  EXPECT_EQ(standings.work_to_lose(), plain.work);

  Measurement given_up{};
  given_up.revised_work = 2 * plain.work;
  given_up.holds = true;
  given_up.result.interval = {1000, 1001};
  standings.set_back(given_up);
  EXPECT_EQ(standings.at_least(), 999);
  EXPECT_EQ(standings.best().method, Method::plain);
  EXPECT_TRUE(standings.was_set_back("fluid"));
  // Half of plain's cost would have won before.
  standings.consider(controlled, 1e8, plain.work / control.work / 2);
  EXPECT_EQ(standings.best().method, Method::plain);
}

Result weighted(Status status) {
  Result result;
  result.method = Method::importance;
  result.status = status;
  result.estimate = 1e-6;
  result.std_error = 1e-8;
  result.interval = {0.98e-6, 1.02e-6};
  return result;
}

TEST(WeightChecks, AResultBelowWhatIsKnownIsUnreliable) {
  Result result = weighted(Status::converged);
  detail::check_weights(result, 1.04e-6, {});
  EXPECT_EQ(result.status, Status::converged);
  detail::check_weights(result, 1.06e-6, {});
  EXPECT_EQ(result.status, Status::unreliable);
}

TEST(WeightChecks, AnUnreliableResultQuotesTheBoundOfPlainPaths) {
  const Problem problem = problem_of(kQueue, "P=? [ q>0 U q>=40 ]");
  detail::Run run{{}};
  const Forecast plain = forecast(problem, Method::plain, nullptr, run, 1e7);
  EXPECT_GT(plain.interval.value().high, queue_overflow(40));

  Result trusted = weighted(Status::converged);
  detail::check_weights(trusted, 0, plain);
  EXPECT_THAT(trusted.warnings, ::testing::IsEmpty());
  Result doubted = weighted(Status::unreliable);
  detail::check_weights(doubted, 0, plain);
  EXPECT_THAT(doubted.warnings,
              ::testing::ElementsAre(::testing::HasSubstr("plain paths put the answer in [0, ")));
}

}  // namespace
}  // namespace zerovar::testing
