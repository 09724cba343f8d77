// Each kind of question about a walk, by each method that takes it, against closed forms.
#include <boost/math/special_functions/beta.hpp>
#include <gmock/gmock.h>

#include <zerovar/coupling/study.hpp>

#include "support/large_models.hpp"
#include "support/queues.hpp"

namespace zerovar::testing {
namespace {

TEST(SlowQueues, EveryDistributionMeetsPollaczekAndKhinchine) {
  struct Service {
    std::string text;
    double mean;
    double square;
    bool is_light = true;
  };
  for (const Service& service : std::vector<Service>{
           {constant_time(2), 2, 4},
           {law("uniform", "min = 1, max = 3"), 2, 13.0 / 3},
           {law("gamma", "shape = 0.4, rate = 2e6"), 2e-7, 1.4e-13},
           {law("gamma", "shape = 7.5, rate = 1e-5"), 7.5e5, 63.75e10},
           {law("normal", "mean = 10, sd = 1"), 10, 101},
           {law("weibull", "shape = 2, scale = 1"), std::tgamma(1.5), 1},
           {law("hyperexponential", "weights = [9, 1], rates = [1, 0.2]"), 1.4, 6.8},
           {law("discrete", "values = [0, 1, 3.5], weights = [0.2, 0.6, 0.2]"), 1.3, 3.05},
           {law("weibull", "shape = 0.5, scale = 1"), 2, 24, false},
           {law("lognormal", "mu = 0, sigma = 0.5"), std::exp(0.125), std::exp(0.5), false},
           {law("pareto", "shape = 6, scale = 1"), 1.2, 1.5, false}}) {
    SCOPED_TRACE(service.text);
    const double rate = 0.7 / service.mean;
    const Problem problem = long_run_of(queue_of(exponential(rate), service.text));
    const double wait = rate * service.square / 0.6;
    expect_covers(problem, {.rel_error = 1e-6}, wait);
    expect_covers(problem, {.rel_error = 0.03, .method = Method::plain}, wait);
    expect_covers(problem, {.rel_error = 0.003, .method = Method::minh_sorli}, wait);
    if (service.is_light)
      expect_covers(problem, {.rel_error = 0.003, .method = Method::ladder_controls}, wait);
  }
}

TEST(SlowQueues, EveryMethodOfTheLongRunTakesAnyFunction) {
  const Problem problem = long_run_of(mm1(0.5), "w > 2 ? w^2 : -1");
  const double value = 0.5 * std::exp(-1) * (4 + 8 + 8) - (1 - 0.5 * std::exp(-1));
  for (const Method method :
       {Method::plain, Method::control, Method::importance, Method::cramer, Method::maximum,
        Method::maximum_difference, Method::maximum_control, Method::ladder,
        Method::ladder_difference, Method::ladder_control, Method::ladder_controls}) {
    EXPECT_EQ(expect_covers(problem, {.rel_error = 0.03, .method = method}, value).method, method);
  }
  expect_covers(problem, {.rel_error = 0.003, .method = Method::control, .solver = "heavy-traffic"},
                value);
}

TEST(SlowQueues, FarTails) {
  expect_covers(long_run_of(mm1(0.5), "w > 60"), {.rel_error = 1e-4}, 0.5 * std::exp(-30));
  expect_covers(long_run_of(mm1(0.5), "w > 60"), {.rel_error = 0.02, .method = Method::cramer},
                0.5 * std::exp(-30));
  expect_covers(long_run_of(mm1(0.8), "max(w - 60, 0)"), {.rel_error = 1e-3}, 4 * std::exp(-12));
  const Result beyond =
      estimate(long_run_of(mm1(0.5), "w > 2000"), {.rel_error = 0.1, .method = Method::cramer});
  EXPECT_NEAR(beyond.estimate->log(), std::log(0.5) - 1000, 0.2);
}

TEST(SlowQueues, AHeavyTailNeedsNoTilt) {
  const Problem problem =
      long_run_of(queue_of(exponential(0.5), law("pareto", "shape = 3.5, scale = 1")), "w > 1000");
  // By one long service: load / (1 - load) times the tail of its residual life, to first order.
  const Result result = estimate(problem, {.rel_error = 1e-3});
  EXPECT_EQ(result.method, Method::importance);
  EXPECT_NEAR(*result.estimate / (0.5 / 0.3 * std::pow(1000, -2.5) / 2.5), 1.01, 0.01);
  for (const Method method : {Method::cramer, Method::maximum, Method::ladder_controls})
    EXPECT_THAT(refusal_of(problem, {.method = method}),
                ::testing::HasSubstr("needs a light tail"));
  EXPECT_THAT(refusal_of(problem, {.method = Method::minh_sorli}),
              ::testing::HasSubstr("needs the mean of w"));
}

TEST(SlowQueues, AnInfiniteVarianceIsSaidAndTheControlDoesWithout) {
  const Problem problem =
      long_run_of(queue_of(exponential(0.5), law("pareto", "shape = 2.5, scale = 1")));
  const Result result = estimate(problem, {.samples = 5000, .method = Method::plain});
  EXPECT_EQ(result.status, Status::unreliable);
  EXPECT_THAT(result.warnings,
              ::testing::Contains(::testing::HasSubstr("variance of these samples is infinite")));
  expect_covers(problem, {.rel_error = 1e-3}, 7.5);
}

TEST(Queues, AWalkOnALatticeLandsOnItsPoints) {
  // The long run is geometric. Three steps of 0.1 add up to more than 0.3 in a double.
  const std::string walk = coin_walk(0.4, 0.1);
  for (const Method method :
       {Method::plain, Method::control, Method::importance, Method::maximum, Method::cramer}) {
    expect_covers(long_run_of(walk, "w == 0.3"), {.rel_error = 0.1, .method = method},
                  std::pow(2.0 / 3, 3) / 3);
    expect_covers(long_run_of(walk, "w > 0.3"), {.rel_error = 0.1, .method = method},
                  std::pow(2.0 / 3, 4));
  }
}

TEST(SlowQueues, RuinOfAWalkThatDriftsAway) {
  const auto ruin = [](const std::string& start) {
    return asked_of_file(coin_walk(0.6, 1, start), {{"until", "w <= 0"}, {"exit", "1"}});
  };
  for (const Method method : {Method::plain, Method::control, Method::importance, Method::cramer})
    expect_covers(ruin("2"), {.rel_error = 0.02, .method = method}, 4.0 / 9);
  for (const Method method : {Method::automatic, Method::cramer})
    expect_covers(ruin("60"), {.rel_error = 0.01, .method = method}, std::pow(2.0 / 3, 60));
}

/// The same walk as a chain, which the truncation solver answers exactly.
double by_the_chain(Keys keys) {
  const char* chain =
      "dtmc module m w : [0..400] init 2; [] true -> 0.45 : (w'=min(w+1,400)) + 0.55 : "
      "(w'=max(w-1,0)); endmodule";
  keys.erase("approximation");
  keys.erase("control_when");
  return *estimate(asked(chain, keys), {.rel_error = 1e-8}).estimate;
}

TEST(SlowQueues, EveryKeyMeansWhatItDoesForAChain) {
  for (const Keys& keys :
       std::vector<Keys>{{{"horizon", "30"}, {"terminal", "w^2"}, {"running", "w - 5"}},
                         {{"horizon", "1"}, {"terminal", "w"}, {"running", "1"}},
                         {{"horizon", "12"}, {"until", "w >= 6"}, {"exit", "3"}, {"terminal", "1"}},
                         {{"horizon", "20"}, {"terminal", "w"}, {"discount_factor", "1.05"}},
                         {{"running", "w"}, {"discount_factor", "w > 3 ? 0.8 : 0.95"}},
                         {{"until", "w == 0 | w == 9"},
                          {"running", "w"},
                          {"exit", "w"},
                          {"control_when", "w > 1"}},
                         {{"horizon", "9"},
                          {"until", "w <= 0"},
                          {"exit", "t"},
                          {"terminal", "12"},
                          {"approximation", "10*w"}},
                         {{"horizon", "15"},
                          {"transition", "w' > w ? w' : 0"},
                          {"discount_factor", "w' > w ? 0.9 : 1"},
                          {"approximation", "(w + 1)*(16 - t)/3"}}}) {
    const Problem problem = asked_of_file(coin_walk(0.45, 1, "2"), keys);
    const double value = by_the_chain(keys);
    for (const Method method : {Method::plain, Method::control, Method::importance})
      expect_covers(problem, {.rel_error = 0.03, .method = method}, value);
  }
}

TEST(Queues, StepsBackFromAHorizonStayStable) {
  const Problem problem = asked_of_file(coin_walk(0.45, 1, "2"),
                                        {{"horizon", "30"}, {"terminal", "w^2"}, {"running", "w"}});
  // Plain paths have a variance of 5000.
  for (const std::uint64_t cells : {12, 24, 40, 72, 200})
    EXPECT_LT(*estimate(problem, {.samples = 5000, .method = Method::control, .resolution = cells})
                   .variance,
              100);
}

TEST(SlowQueues, YourOwnUMayVanishWhereRewardsFollow) {
  for (const Keys& keys :
       std::vector<Keys>{{{"running", "w"}, {"discount_factor", "0.9"}, {"approximation", "5*w"}},
                         {{"until", "w == 0 | w >= 9"},
                          {"running", "1"},
                          {"transition", "5*(w' == 0)"},
                          {"approximation", "3*w"}}}) {
    // So poor a u gives weights with a long tail. But no part of the answer may go missing.
    const Result result = estimate(asked_of_file(coin_walk(0.45, 1, "2"), keys),
                                   {.samples = 50'000, .method = Method::importance});
    const double value = by_the_chain(keys);
    EXPECT_NEAR(*result.estimate / value, 1, 0.15);
    EXPECT_TRUE(result.status == Status::unreliable ||
                std::abs(*result.estimate - value) < 5 * *result.std_error);
  }
}

TEST(SlowQueues, ARareRewardBesideACommonOneIsNotPassedOver) {
  expect_covers(long_run_of(mm1(0.5), "w - 1e13*(w > 60)"), {.rel_error = 0.05},
                1 - 5e12 * std::exp(-30));
  expect_covers(long_run_of(mm1(0.5), "w + 1e9*((w - 37.3)^2 < 0.01)"), {.rel_error = 0.02},
                1 + 5e8 * (std::exp(-18.6) - std::exp(-18.7)));
  // Where nothing steers paths to it, the interval has to stay wide.
  const Problem late = asked_of_file(mm1(0.5, R"("stationary")"),
                                     {{"horizon", "3"}, {"terminal", "1 + 1e10*(w > 45)"}});
  for (const Method method : {Method::plain, Method::importance})
    EXPECT_GT(estimate(late, {.samples = 10'000, .method = method}).interval.high,
              1 + 5e9 * std::exp(-22.5));
}

TEST(SlowQueues, TheIntervalAllowsForATailBeyondTheTables) {
  for (const double shape : {2.1, 2.2, 2.3, 2.5}) {
    const Problem problem = long_run_of(
        queue_of(exponential(0.2), law("pareto", fmt::format("shape = {}, scale = 1", shape))));
    const Interval interval =
        estimate(problem, {.samples = 2000, .method = Method::control}).interval;
    const double wait = 0.1 * shape / (shape - 2) / (1 - 0.2 * shape / (shape - 1));
    EXPECT_TRUE(interval.low <= wait && wait <= interval.high) << shape;
  }
}

TEST(SlowQueues, AnyWalkOfDiscreteStepsComesBackToExactlyZero) {
  for (const std::string& walk : {coin_walk(0.4, 0.1234567), coin_walk(0.4, std::log(1.5)),
                                  coin_walk(0.4, 1e-7), coin_walk(0.4, 0.1, "'1/7000'")}) {
    for (const Method method : {Method::plain, Method::maximum, Method::automatic})
      expect_covers(long_run_of(walk, "w > 0"), {.rel_error = 0.01, .method = method}, 2.0 / 3);
  }
}

TEST(SlowQueues, DensitiesThatAreInfiniteAtZero) {
  // The service is the longer of the two with the chance I(1/3; 0.05, 0.05) that a beta law gives.
  const std::string queue = queue_of(law("gamma", "shape = 0.05, rate = 0.025"),
                                     law("gamma", "shape = 0.05, rate = 0.05"));
  const Problem problem = asked_of_file(queue, {{"horizon", "1"}, {"terminal", "w > 0"}});
  for (const Method method : {Method::control, Method::importance})
    expect_covers(problem, {.rel_error = 0.01, .method = method},
                  boost::math::ibeta(0.05, 0.05, 1.0 / 3));
}

TEST(Queues, AStopThatNoStepCanJumpKeepsTheAnswerFinite) {
  expect_covers(
      asked_of_file(coin_walk(0.5, 1, "3"), {{"until", "w == 10 | w == 0"}, {"running", "1"}}), {},
      21);
  expect_covers(asked_of_file(coin_walk(0.5, 1), {{"until", "w == 10"}, {"running", "1"}}), {},
                110);
}

TEST(Queues, AWeightThatOutgrowsTheChanceGivesNoAnswer) {
  const Problem problem =
      asked_of_file(mm1(0.5), {{"running", "w"}, {"discount_factor", "w > 30 ? 1.5 : 0.9"}});
  EXPECT_NE(estimate(problem, {.samples = 1000, .time_limit = 5}).status, Status::converged);
}

TEST(SlowQueues, AStationaryStartStaysStationary) {
  const Problem problem =
      asked_of_file(mm1(0.8, R"("stationary")"), {{"horizon", "5"}, {"running", "w"}});
  for (const Method method : {Method::plain, Method::control, Method::importance})
    expect_covers(problem, {.rel_error = 0.03, .method = method}, 20);
}

TEST(SlowQueues, TheSolutionOfPoissonsEquationLeavesNoVariance) {
  const Problem problem = asked_of_file(
      mm1(0.9),
      {{"measure", "long-run"}, {"running", "w"}, {"approximation", "(0.45*w^2 + w)/0.1"}});
  const Result result = estimate(problem, {.samples = 1000, .method = Method::control});
  EXPECT_NEAR(*result.estimate, 9, 1e-7);
  EXPECT_LT(*result.variance, 1e-12);
}

TEST(Queues, OneSeedGivesTheSameDigitsOnAnyThreads) {
  for (const Method method : {Method::control, Method::importance, Method::ladder_controls}) {
    const auto on = [&](unsigned threads) {
      return *estimate(long_run_of(mm1(0.5), "w > 3"),
                       {.samples = 300, .threads = threads, .method = method})
                  .estimate;
    };
    EXPECT_EQ(on(1), on(2));
  }
}

TEST(SlowQueues, IntervalsCoverAtTheirRate) {
  const Problem quantile = asked_of_file(mm1(0.8), {{"quantile", "0.95"}});
  const Problem mean = long_run_of(mm1(0.8));
  for (const auto& [problem, options, value] :
       {std::tuple{quantile, Options{.rel_error = 0.04}, 5 * std::log(16)},
        std::tuple{mean, Options{.rel_error = 0.02, .method = Method::plain}, 4.0},
        std::tuple{
            mean, Options{.rel_error = 0.003, .method = Method::control, .solver = "heavy-traffic"},
            4.0},
        std::tuple{mean, Options{.rel_error = 0.003, .method = Method::ladder_controls}, 4.0}}) {
    int covered = 0;
    for (Options run = options; run.seed <= 200; ++run.seed) {
      const Interval interval = estimate(problem, run).interval;
      covered += interval.low <= value && value <= interval.high ? 1 : 0;
    }
    EXPECT_GE(covered, 181) << name_of(options.method);  // 190 less three standard deviations.
  }
}

TEST(Queues, AQuantileMayLieInTheAtomAtZero) {
  const Result result = estimate(asked_of_file(mm1(0.3), {{"quantile", "0.5"}}));
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_EQ(result.interval.high, 0);
  EXPECT_THROW(solve(asked_of_file(mm1(0.3), {{"quantile", "0.5"}})), InputError);
}

TEST(SlowQueues, VarianceFallsWithTheSolversError) {
  const Study found =
      study(long_run_of(queue_of(constant_time(1.25), law("gamma", "shape = 1.5, rate = 1.5"))),
            {.resolutions = {10, 30, 90}, .solvers = {"integral-equation"}}, {.samples = 5000});
  ASSERT_EQ(found.rows.size(), 3);
  for (std::size_t i = 1; i < 3; ++i)
    EXPECT_LT(*found.rows[i].result.variance, *found.rows[i - 1].result.variance / 30);
}

}  // namespace
}  // namespace zerovar::testing
