// Discounts of either sign, through every solver and method, and answers beyond a double.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/solve.hpp>
#include <zerovar/models/input_error.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

struct Discounted {
  Problem problem;
  Number truth;
};

Discounted immigration_moment(double theta, double horizon) {
  return {asked(kImmigration, {{"horizon", fmt::format("{}", horizon)},
                               {"discount_rate", fmt::format("{}*n", -theta)},
                               {"terminal", "1"}}),
          Number::exp(log_immigration_moment(theta, horizon))};
}

/// E exp(theta X) for kWalk after some steps.
Discounted walk_moment(double theta, int steps) {
  return {asked(kWalk, {{"horizon", std::to_string(steps)},
                        {"discount_factor", fmt::format("exp({}*(x' - x))", theta)},
                        {"terminal", "1"}}),
          Number::exp(steps * std::log(0.3 * std::exp(theta) + 0.7 * std::exp(-theta)))};
}

std::vector<Discounted> on_infinite_chains() {
  const double late = std::exp(-1.5);
  return {
      {asked(kImmigration, {{"discount_rate", "0.5"}, {"running", "n"}}), 4 / 0.5 - 4 / 1.5},
      {asked(kImmigration, {{"discount_rate", "0.5"}, {"transition", "n' < n"}, {"horizon", "3"}}),
       8 * (1 - late) - 4 / 1.5 * (1 - late * late * late)},
      {asked(kImmigration, {{"discount_rate", "-3"}, {"running", "n"}, {"horizon", "4"}}),
       4 * std::expm1(12) / 3 - 4 * std::expm1(8) / 2},
      {asked(kWalk, {{"discount_factor", "0.8"}, {"running", "x^2"}}), 0.84 * 20 + 0.16 * 180},
      {asked(kWalk, {{"discount_factor", "1.5"}, {"horizon", "300"}, {"terminal", "x^2"}}),
       std::pow(1.5, 300) * (300 * 0.84 + 120 * 120)},
      // The Laplace transform of a busy period, at -0.02.
      {asked(kQueue, {{"discount_rate", "-0.02"}, {"until", "q == 0"}, {"exit", "1"}}),
       (2.98 - std::sqrt(2.98 * 2.98 - 8)) / 2},
      immigration_moment(0.05, 5),
      immigration_moment(-0.1, 3)};
}

void expect_near_truth(const Result& result, Number truth) {
  SCOPED_TRACE(result.question);
  ASSERT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value() / truth, 1, 4.5 * result.std_error.value() / truth + 1e-8);
}

TEST(Discounts, PlainSimulationIsUnbiased) {
  for (const auto& [problem, truth] : on_infinite_chains())
    expect_near_truth(estimate(problem, {.method = Method::plain}), truth);
}

TEST(SlowDiscounts, BothMethodsAreUnbiasedFromTheExitsOfATinyTable) {
  for (const auto& [problem, truth] : on_infinite_chains()) {
    for (const Method method : {Method::control, Method::importance})
      expect_near_truth(estimate(problem, {.time_limit = 60, .method = method, .resolution = 6}),
                        truth);
  }
}

TEST(Discounts, TheSolverHasAllTheDigits) {
  for (const auto& [problem, truth] : on_infinite_chains()) {
    EXPECT_NEAR(solve(problem, {.resolution = 700}).summary().value.value() / truth, 1, 1e-10)
        << problem.question();
  }
}

TEST(Discounts, EveryPathReturnsTheAnswerWhenUIsExact) {
  const auto expect_exact = [](const char* model, const Keys& keys, Method method, double share) {
    const Problem problem = asked(model, keys);
    const Number truth = solve(problem).summary().value.value();
    const Result result = estimate(problem, {.samples = 100, .method = method});
    EXPECT_NEAR(result.estimate.value() / truth, 1, share) << problem.question();
    EXPECT_LT(result.variance.value() / truth / truth, share * share) << problem.question();
    EXPECT_GT(result.steps, 100);
  };
  const Keys endless{{"discount_factor", "0.5 + 0.3*x"}, {"running", "1 + x"}};
  const Keys growing{{"discount_factor", "1.4 + 0.1*x"}, {"running", "x"}, {"horizon", "300"}};
  const Keys at_rate{{"discount_rate", "0.7 - 0.4*x"}, {"running", "1 + x"}};
  for (const Method method : {Method::control, Method::importance}) {
    expect_exact(kThreeStateDtmc, endless, method, 1e-10);
    expect_exact(kThreeStateDtmc, growing, method, 1e-10);
    expect_exact(kThreeStateCtmc, at_rate, method, 1e-10);
  }
  for (const char* rate : {"0.7 - 0.4*x", "-3 - 0.1*x"}) {
    expect_exact(kThreeStateCtmc,
                 {{"discount_rate", rate}, {"running", "x"}, {"terminal", "1"}, {"horizon", "8"}},
                 Method::control, 1e-6);
  }
}

TEST(Discounts, AnswersBeyondADoubleComeFromEveryMethod) {
  for (const double factor : {2.0, 0.5}) {
    const Problem problem = asked(
        kThreeStateDtmc,
        {{"discount_factor", fmt::format("{}", factor)}, {"horizon", "1500"}, {"terminal", "2^x"}});
    const Number truth = Number::exp(1500 * std::log(factor)) * 2.5625;
    const Result solved = estimate(problem);
    EXPECT_EQ(solved.method, Method::numerical);
    EXPECT_FALSE(solved.estimate.value().fits_double());
    EXPECT_LT(solved.interval.low, truth);
    EXPECT_GT(solved.interval.high, truth);
    for (const Options& options :
         {Options{.rel_error = 0.05, .method = Method::plain}, Options{.method = Method::control},
          Options{.rel_error = 0.05, .method = Method::importance, .solver = "perron"}}) {
      expect_near_truth(estimate(problem, options), truth);
    }
  }
}

TEST(SlowDiscounts, AnswersBeyondADoubleOnInfiniteChains) {
  for (const auto& [problem, truth] : {immigration_moment(-3, 300), walk_moment(2, 1000)}) {
    ASSERT_FALSE(truth.fits_double());
    expect_near_truth(estimate(problem, {.time_limit = 120}), truth);
  }
}

TEST(Discounts, WeightsThatOutgrowThePathsGiveInfinity) {
  const auto with_factor = [](const char* factor) {
    return estimate(
        asked(kThreeStateDtmc, {{"discount_factor", factor}, {"until", "x == 2"}, {"exit", "1"}}));
  };
  // The kernel outside the target has the spectral radius 0.5 + sqrt(0.06) = 1 / 1.3424.
  EXPECT_NEAR(with_factor("1.34").estimate.value(),
              (0.268 * 0.33 + 0.402 * 0.402) / (0.33 * 0.33 - 0.402 * 0.268), 1e-6);
  EXPECT_EQ(with_factor("1.345").estimate.value(), HUGE_VAL);
  const Problem outweighed =
      asked(kThreeStateCtmc, {{"discount_rate", "-3"}, {"until", "x == 2"}, {"exit", "1"}});
  EXPECT_EQ(estimate(outweighed).estimate.value(), HUGE_VAL);
  EXPECT_THAT([&] { estimate(outweighed, {.method = Method::plain}); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("outweighs")));
}

TEST(Discounts, AFactorOfZeroEndsThePath) {
  const Problem problem =
      asked(kThreeStateDtmc, {{"discount_factor", "x < 2"}, {"running", "2^x"}});
  for (const Method method : {Method::automatic, Method::plain, Method::importance})
    expect_near_truth(estimate(problem, {.method = method}), 110.0 / 19 + 4);
}

TEST(Discounts, AnAbsorbingStateIsPaidItsDiscountedSum) {
  const Problem problem = asked_of_matrix("ctmc", "[[0, 1], [0, 0]]",
                                          {{"discount_rate", "0.25"}, {"running", "1 + 2*x"}});
  for (const Method method : {Method::automatic, Method::plain, Method::control})
    expect_near_truth(estimate(problem, {.method = method}), (1 + 3 / 0.25) / 1.25);
}

TEST(Discounts, RouletteSparesARewardThatOutweighsItsDiscount) {
  const char* counter = "dtmc module m k : int; [] true -> (k'=k+1); endmodule";
  const auto expect_found = [&](const Keys& keys, double truth) {
    expect_near_truth(estimate(asked(counter, keys), {.rel_error = 0.05, .method = Method::plain}),
                      truth);
  };
  expect_found(
      {{"discount_factor", "0.5"}, {"until", "k == 200"}, {"running", "k"}, {"exit", "2^200"}}, 3);
  expect_found({{"discount_factor", "0.5"}, {"running", "k + (k == 60) * 2^60"}}, 3);
  const Problem comes_back = asked(kThreeStateDtmc, {{"discount_factor", "t < 200 ? 0.5 : 2"},
                                                     {"horizon", "400"},
                                                     {"running", "1"},
                                                     {"terminal", "x"}});
  expect_near_truth(estimate(comes_back, {.method = Method::plain}), 3 + (18 + 2 * 19) / 48.0);
}

TEST(Discounts, AConstantOneOnlyRescalesWhatTheExitsGive) {
  const auto relative_variance = [](double factor) {
    const Problem problem = asked(
        kWalk,
        {{"discount_factor", fmt::format("{}", factor)}, {"horizon", "20"}, {"terminal", "x^2"}});
    const Number truth = std::pow(factor, 20) * (20 * 0.84 + 64);
    const Result result =
        estimate(problem, {.samples = 10'000, .method = Method::control, .resolution = 8});
    expect_near_truth(result, truth);
    return double{result.variance.value() / truth / truth};
  };
  const double undiscounted = relative_variance(1);
  for (const double factor : {1e-3, 0.7, 1e3})
    EXPECT_LT(relative_variance(factor), 10 * undiscounted);
}

TEST(Discounts, AHugeFactorCancelsNothing) {
  const auto expect_proved = [](const Problem& problem, double truth) {
    const Result result = estimate(problem);
    EXPECT_EQ(result.status, Status::converged);
    EXPECT_LE(result.interval.low, truth);
    EXPECT_GE(result.interval.high, truth);
  };
  for (const char* factor : {"x' == 2 ? 1e6 : 1", "x' == 2 ? 1e17 : 1"}) {
    expect_proved(asked(kThreeStateDtmc,
                        {{"discount_factor", factor}, {"until", "x == 2"}, {"running", "2^x"}}),
                  110.0 / 19);
  }
  expect_proved(
      asked_of_matrix("dtmc", "[[0, 1, 0], [0, 0, 1], [0, 0, 1]]",
                      {{"discount_factor", "1e17"}, {"until", "x == 2"}, {"running", "1"}}),
      1e17);
}

TEST(Discounts, AHorizonCostsNothingOnceTheWeightHasFaded) {
  const Result result = estimate(
      asked(kThreeStateDtmc, {{"discount_factor", "0.5"}, {"horizon", "1e15"}, {"running", "1"}}));
  EXPECT_NEAR(result.estimate.value(), 2, 1e-12);
}

TEST(TimeInRewards, IsSimulatedInContinuousTime) {
  const auto decay = [](const Keys& keys) {
    return asked_of_matrix("ctmc", "[[0, 2], [0, 0]]", keys);
  };
  expect_near_truth(estimate(decay({{"until", "x == 1"}, {"exit", "t^2"}}), {.rel_error = 0.02}),
                    0.5);
  expect_near_truth(estimate(decay({{"until", "x == 1"}, {"exit", "t"}, {"discount_rate", "1"}})),
                    2.0 / 9);
  expect_near_truth(
      estimate(decay({{"until", "x == 1"}, {"exit", "t"}, {"terminal", "t"}, {"horizon", "0.5"}})),
      -std::expm1(-1) / 2);
  expect_near_truth(estimate(decay({{"running", "x * (t > 1)"}, {"horizon", "2"}})),
                    1 - (std::exp(-2) - std::exp(-4)) / 2);
  const Problem problem = asked(
      kImmigration, {{"running", "n * exp(-t/4)"}, {"discount_rate", "0.25"}, {"horizon", "3"}});
  expect_near_truth(estimate(problem, {.rel_error = 0.02}),
                    -8 * std::expm1(-1.5) + 4 / 1.5 * std::expm1(-4.5));
  EXPECT_THROW(estimate(problem, {.method = Method::control}), InputError);
}

TEST(TimeInRewards, DoesNotHideAnAbsorbingState) {
  const Problem problem = asked_of_matrix("dtmc", "[[0.5, 0.25, 0.25], [0, 1, 0], [0, 0, 1]]",
                                          {{"until", "x == 1"}, {"exit", "t"}});
  expect_near_truth(estimate(problem, {.rel_error = 0.05, .method = Method::plain}), 1);
}

TEST(Discounts, ANegativeFactorIsNamedWithItsState) {
  const Problem problem =
      asked(kThreeStateDtmc, {{"discount_factor", "0.9 - x/2"}, {"running", "1"}});
  for (const Method method : {Method::automatic, Method::plain}) {
    EXPECT_THAT([&] { estimate(problem, {.method = method}); },
                ::testing::ThrowsMessage<InputError>(
                    ::testing::ContainsRegex("discount factor is negative.*in state \\(x=2\\)")));
  }
}

}  // namespace
}  // namespace zerovar::testing
