// The user's own u.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/solve.hpp>
#include <zerovar/models/input_error.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

Problem with_formula(const char* model, Keys keys, const std::string& formula) {
  keys.insert({"approximation", formula});
  return asked(model, keys);
}

void expect_formula_unbiased(const Problem& problem, Method method, double truth) {
  SCOPED_TRACE(problem.question());
  const Result result = estimate(problem, {.method = method});
  ASSERT_EQ(result.status, Status::converged);
  EXPECT_EQ(result.solver.value().name, "formula");
  EXPECT_NEAR(result.estimate.value(), truth, 4.5 * result.std_error.value());
}

TEST(Formula, ARoughOneMovesNoMean) {
  const Keys overflow{{"until", "q == 0 || q == 12"}, {"exit", "q == 12"}};
  const Keys discounted{{"discount_rate", "0.5"}, {"running", "n"}};
  const Keys at_two{{"horizon", "2"}, {"terminal", "n"}};
  const Keys square{{"horizon", "10"}, {"terminal", "x^2"}};
  for (const Method method : {Method::control, Method::importance}) {
    expect_formula_unbiased(with_formula(kImmigration, discounted, "4 + n"), method, 8 - 4 / 1.5);
    expect_formula_unbiased(with_formula(kWalk, square, "1 + (x - 0.3*(10 - t))^2"), method, 24.4);
    // A jump in time must not upset the integral.
    expect_formula_unbiased(with_formula(kImmigration, at_two, "3 + n*(t > 1.23)"), method,
                            -4 * std::expm1(-2));
  }
  expect_formula_unbiased(with_formula(kQueue, overflow, "1.8^(q - 12)"), Method::importance,
                          queue_overflow(12));
  expect_formula_unbiased(
      with_formula(kTandem, {{"measure", "long-run"}, {"running", "a + b"}}, "(a^2 + b^2)/2"),
      Method::control, 1.5);
}

TEST(Formula, AnExactOneLeavesNoVarianceAndIsConfirmed) {
  const std::vector<std::tuple<Problem, Method, double>> cases{
      {with_formula(kQueue, {{"measure", "long-run"}, {"running", "q"}}, "q*(q+1)/2"),
       Method::control, 1},
      {with_formula(kQueue, {{"until", "q == 0 || q == 60"}, {"exit", "q == 60"}},
                    "(2^q - 1)/(2^60 - 1)"),
       Method::importance, queue_overflow(60)},
      {with_formula(kImmigration, {{"discount_rate", "0.5"}, {"running", "n"}}, "8 + (n - 4)/1.5"),
       Method::automatic, 8 - 4 / 1.5}};
  for (const auto& [problem, method, truth] : cases) {
    SCOPED_TRACE(problem.question());
    const Result result = estimate(problem, {.method = method});
    EXPECT_EQ(result.status, Status::converged);
    EXPECT_NEAR(result.estimate.value() / truth, 1, 1e-12);
    EXPECT_LT(result.variance.value(), 1e-22 * truth * truth);
    EXPECT_LT(result.interval.low, result.interval.high);
    EXPECT_EQ(solve(problem).summary().residual, 0);
  }
}

TEST(Formula, TheConfirmationStandsHoweverManySamplesAreAskedFor) {
  const Problem problem = with_formula(kQueue, {{"until", "q == 0"}, {"running", "1"}}, "q");
  EXPECT_EQ(estimate(problem, {.samples = 40'000, .method = Method::control}).status,
            Status::converged);
}

TEST(Formula, OneThatDependsOnContinuousTimeIsFollowedClosely) {
  const Problem problem =
      with_formula(kImmigration, {{"horizon", "2"}, {"terminal", "n"}}, "4 + (n - 4)*exp(t - 2)");
  const Result result = estimate(problem, {.samples = 300, .method = Method::control});
  EXPECT_NEAR(result.estimate.value(), -4 * std::expm1(-2), 1e-8);
  EXPECT_EQ(solve(problem).summary().residual, 0);
}

TEST(Formula, EachRegionUsesItsOwn) {
  // Each is exact but for a constant, which would show at the border if they were joined as one.
  const Problem problem = asked(kQueue, {{"measure", "long-run"},
                                         {"running", "q"},
                                         {"approximation", "q*(q+1)/2"},
                                         {"control_when", "q < 2"},
                                         {"approximation", "q*(q+1)/2 + 100"},
                                         {"control_when", "q >= 2"}});
  EXPECT_LT(estimate(problem, {.samples = 500, .method = Method::control}).variance.value(), 1e-20);
}

TEST(Formula, ARegionSwitchesTheMartingaleOfATableToo) {
  const auto variance = [](const char* region) {
    const Problem problem =
        asked(kThreeStateDtmc, {{"until", "x == 2"}, {"running", "2^x"}, {"control_when", region}});
    const Result result = estimate(problem, {.samples = 4000, .method = Method::control});
    EXPECT_NEAR(result.estimate.value(), 110.0 / 19, 4.5 * result.std_error.value() + 1e-12);
    return double{result.variance.value()};
  };
  EXPECT_LT(variance("true"), 1e-20);
  EXPECT_GT(variance("x == 1"), 5);
  EXPECT_GT(variance("false"), 1.3 * variance("x == 1"));
}

TEST(Formula, IsZeroWhereNothingCanBeEarned) {
  // u = 1 has no residual, and the answer is 1/4.
  const Problem problem = with_formula(kTwoClasses, {{"until", "x == 2"}, {"exit", "1"}}, "1");
  EXPECT_NEAR(estimate(problem, {.method = Method::control}).estimate.value(), 0.25, 1e-12);
}

/// Example 18 of Awad, Glynn and Rubinstein. With a > 0, u solves the equations and is wrong.
Problem walk_with_cost(double gamma, double a) {
  const double c = gamma / (gamma - 0.3 * gamma * gamma - 0.7);
  return with_formula(
      "dtmc module m x : int init 3; [] true -> 0.3 : (x'=x+1) + 0.7 : (x'=x-1); endmodule",
      {{"until", "x <= 0"}, {"exit", "1"}, {"running", fmt::format("{}^x", gamma)}},
      fmt::format("{}*({}^x - 1) + {}*((7/3)^x - 1) + 1", c, gamma, a));
}

TEST(Formula, OneThatGrowsTooFastIsCaught) {
  for (const double a : {0.1, 1e-6}) {
    for (const Method method : {Method::control, Method::importance}) {
      const Result result = estimate(walk_with_cost(0.5, a), {.samples = 300, .method = method});
      EXPECT_EQ(result.status, Status::unreliable);
      EXPECT_THAT(result.warnings, Contains(HasSubstr("grows too fast")));
    }
    const Result automatic = estimate(walk_with_cost(0.5, a));
    EXPECT_EQ(automatic.method, Method::plain);
    EXPECT_NEAR(automatic.estimate.value(), 2.5909090909091, 4.5 * automatic.std_error.value());
  }
  EXPECT_THAT(examine(solve(walk_with_cost(0.5, 0.1))).warnings,
              Contains(HasSubstr("may never end")));
  EXPECT_EQ(estimate(walk_with_cost(0.5, 0), {.method = Method::control}).status,
            Status::converged);
}

TEST(Formula, OneThatOutgrowsTheDiscountIsCaughtAlongThePaths) {
  // No small table holds these paths. The last term of u has no residual, and is all bias.
  const char* counters = R"(dtmc module m a : int; b : int; c : int; d : int;
      [] true -> 0.25 : (a'=a+1) + 0.25 : (b'=b+1) + 0.25 : (c'=c+1) + 0.25 : (d'=d+1); endmodule)";
  const auto with_growth = [&](const std::string& size) {
    const Keys keys{{"running", "a"}, {"discount_factor", "0.9"}};
    return estimate(with_formula(counters, keys, "9*a + 22.5 + " + size + "*(10/9)^(a+b+c+d)"),
                    {.samples = 2000, .method = Method::control});
  };
  EXPECT_EQ(with_growth("0").status, Status::converged);
  EXPECT_EQ(with_growth("1e-3").status, Status::unreliable);
}

TEST(Formula, AMeasureUnderWhichPathsMayNotEndIsReported) {
  const Result result =
      estimate(walk_with_cost(2, 0), {.samples = 300, .method = Method::importance});
  EXPECT_NEAR(result.estimate.value(), 141, 1e-9);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("paths may never end")));
}

TEST(Formula, MustBePositiveForImportanceSampling) {
  const Keys keys{{"until", "q == 0 || q == 5"}, {"exit", "q == 5"}};
  for (const char* formula : {"abs(q - 3)", "2.5 - q"}) {
    EXPECT_THAT(
        [&] { estimate(with_formula(kQueue, keys, formula), {.method = Method::importance}); },
        ::testing::ThrowsMessage<InputError>(::testing::ContainsRegex(
            "approximation:1:.*in state \\(q=3\\), but importance sampling needs it positive")));
    EXPECT_EQ(estimate(with_formula(kQueue, keys, formula), {.rel_error = 0.1}).status,
              Status::converged);
  }
}

TEST(Formula, MustBeFiniteAndMustBeGiven) {
  const Keys keys{{"until", "q == 0"}, {"running", "1"}};
  EXPECT_THAT([&] { estimate(with_formula(kQueue, keys, "1/(q-2)"), {.method = Method::control}); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("not finite (inf) in state (q=2)")));
  EXPECT_THAT([&] { estimate(asked(kQueue, keys), {.solver = "formula"}); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("needs an 'approximation'")));
}

}  // namespace
}  // namespace zerovar::testing
