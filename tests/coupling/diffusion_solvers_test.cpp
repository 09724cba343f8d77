#include <fmt/core.h>
#include <gmock/gmock.h>

#include <zerovar/coupling/solve.hpp>
#include <zerovar/coupling/study.hpp>
#include <zerovar/simulation/simulate.hpp>

#include "support/diffusions.hpp"
#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

double grid_error(const Problem& problem, std::uint64_t nodes, double truth) {
  return std::abs(
      solve(problem, {.solver = "finite-difference", .resolution = nodes}).summary().value.value() /
          truth -
      1);
}

/// Of the error in the spacing, over a fourfold refinement of each axis.
double order_of(const Problem& problem, std::uint64_t nodes, unsigned axes, double truth) {
  return std::log(grid_error(problem, nodes, truth) /
                  grid_error(problem, nodes << (2 * axes), truth)) /
         std::log(4);
}

Diffusion two_assets() {
  return {.start = {{"x", 100}, {"y", 95}},
          .equations = {"dx = 0.3*x*dW1", "dy = 0.2*y*dW2"},
          .correlation = {{0.4}}};
}

TEST(FiniteDifference, IsOfSecondOrderDespiteAKinkOrAJump) {
  EXPECT_NEAR(order_of(call_on(90), 100, 1, black_scholes(90, 100, 0.05, 0.2)), 2, 0.15);
  const Problem digital =
      make_problem(scalar("dx = 0.2*dt + dW"), {{"horizon", "1"}, {"terminal", "x > 1"}});
  EXPECT_NEAR(order_of(digital, 100, 1, normal_cdf(-0.8)), 2, 0.3);
  const Problem exit =
      make_problem(scalar("dx = -dt + dW", 1), {{"until", "x <= 0 | x >= 3"}, {"exit", "x > 1"}});
  EXPECT_NEAR(order_of(exit, 50, 1, std::expm1(2) / std::expm1(6)), 2, 0.15);
}

TEST(SlowFiniteDifference, IsOfSecondOrderWithCrossDerivativesAndCurvedEdges) {
  const Problem exchange =
      make_problem(two_assets(), {{"horizon", "1"}, {"terminal", "max(x - y, 0)"}});
  EXPECT_NEAR(order_of(exchange, 2000, 2, black_scholes(100, 95, 0, std::sqrt(0.082))), 2, 0.3);
  const Problem disc = make_problem(plane(0.3, 0), {{"until", "x^2 + y^2 >= 1"}, {"running", "1"}});
  EXPECT_GT(order_of(disc, 2000, 2, 0.455), 1.7);
}

TEST(FiniteDifference, KeepsItsRelativeAccuracyFarInTheTails) {
  const Problem exit =
      make_problem(scalar("dx = -dt + dW", 1), {{"until", "x <= 0 | x >= 50"}, {"exit", "x > 1"}});
  EXPECT_LT(grid_error(exit, 4000, std::expm1(2) / std::expm1(100)), 0.02);
  EXPECT_LT(grid_error(call_on(30), 1000, black_scholes(30, 100, 0.05, 0.2)), 0.05);
}

TEST(FiniteDifference, HasNoRipplesWhereTheDriftDominates) {
  const Problem problem =
      make_problem(scalar("dx = 5*dt + 0.01*dW"), {{"until", "x >= 10"}, {"running", "x < 5"}});
  const Solution solution = examine(
      solve(problem, {.solver = "finite-difference", .resolution = 200}), {.guarantees = false});
  ASSERT_GT(solution.states.size(), 100);
  for (const StateValue& at : solution.states)
    EXPECT_NEAR(at.u, std::max(1 - at.state.at(0) / 5, 0.0), 0.02);
}

TEST(FiniteDifference, GivesAnUnbiasedControlHoweverCoarse) {
  for (const Method method : {Method::control, Method::importance}) {
    expect_answer(
        call_on(100),
        {.samples = 20'000, .method = method, .solver = "finite-difference", .resolution = 8},
        black_scholes(100, 100, 0.05, 0.2));
  }
}

TEST(SlowFiniteDifference, AnswersEachKindOfQuestion) {
  const auto expect = [](const Diffusion& model, const std::map<std::string, std::string>& question,
                         double truth) {
    expect_answer(make_problem(model, question), {.rel_error = 1e-3, .solver = "finite-difference"},
                  truth);
  };
  expect(reflected(scalar("dx = -0.5*dt + dW"), 0), {{"measure", "long-run"}, {"running", "x^2"}},
         2);
  expect(reflected(scalar("dx = 0.5*dt + dW"), 0, 2), {{"measure", "long-run"}, {"running", "x"}},
         1 / std::tanh(1));
  expect({.equations = {"dx = (y - x)*dt + dW1", "dy = -y*dt + dW2"}},
         {{"measure", "long-run"}, {"running", "x^2"}}, 0.75);
  expect(scalar("dx = 0.5*dt + dW", 1), {{"until", "x <= 0"}, {"exit", "1"}}, std::exp(-1));
  expect(scalar("dx = 0.05*x*dt + 0.3*x*dW", 3), {{"running", "x"}, {"discount_rate", "0.08"}},
         100);
  expect(scalar("dx = (0.2 + 0.1*sin(6.283185307179586*t))*x*dW", 100),
         {{"horizon", "1"}, {"terminal", "max(x - 100, 0)"}},
         black_scholes(100, 100, 0, std::sqrt(0.045)));
  expect(scalar("dx = 0.5*x*(1 - x)*dt + sqrt(x*(1 - x))*dW", 0.2),
         {{"until", "x <= 0 | x >= 1"}, {"exit", "x > 0.5"}}, std::expm1(-0.2) / std::expm1(-1));
  expect({.start = {{"x", 0.3}, {"y", 0}, {"z", 0}},
          .equations = {"dx = dW1", "dy = dW2", "dz = dW3"}},
         {{"until", "x^2 + y^2 + z^2 >= 1"}, {"exit", "x^2"}}, 0.06 + 1.0 / 3);
}

TEST(SlowProjection, SolvesInThePayoffsArgumentAlone) {
  Diffusion basket{.correlation = {{0.5}}};
  for (int i = 0; i < 6; ++i) {
    basket.start.emplace_back(fmt::format("x{}", i), 100);
    basket.equations.push_back(fmt::format("dx{0} = 0.3*x{0}*dW{0}", i));
  }
  const double variance = 0.09 * 3.5 / 6;
  const Problem geometric = make_problem(
      basket, {{"horizon", "1"}, {"terminal", "max((x0*x1*x2*x3*x4*x5)^(1/6) - 100, 0)"}});
  const double price =
      black_scholes(100 * std::exp(variance / 2 - 0.045), 100, 0, std::sqrt(variance));
  EXPECT_LT(relative_variance_of(expect_answer(geometric, {.rel_error = 1e-4}, price)), 1e-3);

  // The integral of W is normal with variance 1 / 3.
  const Problem asian = make_problem({.equations = {"dx = dW", "da = x*dt"}},
                                     {{"horizon", "1"}, {"terminal", "max(a, 0)"}});
  const Options options{.rel_error = 1e-4, .solver = "projection", .resolution = 144};
  EXPECT_LT(
      relative_variance_of(expect_answer(asian, options, std::sqrt(1 / (6 * std::numbers::pi)))),
      1e-4);
}

TEST(SlowDiffusionGalerkin, ReducesTheVarianceWhereNoGridReaches) {
  Diffusion ring;
  for (int i = 0; i < 5; ++i)
    ring.equations.push_back(
        fmt::format("dx{0} = (0.5*x{1} - x{0} - 0.1*x{0}^3)*dt + dW{0}", i, (i + 1) % 5));
  const std::vector<Problem> problems{
      make_problem(ring, {{"measure", "long-run"}, {"running", "x0^2"}}),
      make_problem(ring, {{"horizon", "1"}, {"terminal", "max(x0 + x1, 0)"}}),
      make_problem(reflected(scalar("dx = -0.5*dt + dW"), 0),
                   {{"measure", "long-run"}, {"running", "x"}})};
  for (const Problem& problem : problems) {
    const Result plain = estimate(problem, {.rel_error = 0.01, .method = Method::plain});
    const Result controlled = estimate(problem, {.rel_error = 0.005, .solver = "galerkin"});
    EXPECT_NEAR(controlled.estimate.value(), plain.estimate.value(),
                0.025 * plain.estimate.value());
    EXPECT_LT(controlled.variance.value(), plain.variance.value() / 10) << problem.question();
  }
}

TEST(DiffusionGalerkin, RoundsOffAKinkThatARootMakes) {
  expect_answer(make_problem(scalar("dx = dW", 2), {{"horizon", "1"}, {"terminal", "sqrt(x^2)"}}),
                {.rel_error = 1e-3, .solver = "galerkin"},
                2 * std::erf(std::sqrt(2)) + std::sqrt(2 / std::numbers::pi) * std::exp(-2));
}

TEST(DiffusionFormula, MakesEveryPathExactIfItIsRight) {
  const std::vector<std::pair<Problem, double>> cases{
      {make_problem(scalar("dx = -x*dt + dW", 2),
                    {{"horizon", "1"},
                     {"terminal", "x^2"},
                     {"discount_rate", "0.5"},
                     {"approximation", "exp(0.5*(t - 1))*(0.5 + (x^2 - 0.5)*exp(2*(t - 1)))"}}),
       std::exp(-0.5) * (0.5 + 3.5 * std::exp(-2))},
      {make_problem(
           plane(0.3, 0),
           {{"until", "x^2 + y^2 >= 1"}, {"running", "1"}, {"approximation", "(1 - x^2 - y^2)/2"}}),
       0.455}};
  for (const auto& [problem, truth] : cases) {
    for (const auto simulate : {simulate_control, simulate_importance}) {
      const Result result = simulate(problem, solve(problem), {.samples = 500});
      EXPECT_NEAR(result.estimate.value(), truth, 1e-7);
      EXPECT_LT(result.variance.value(), 1e-12);
    }
  }
}

TEST(DiffusionFormula, CountsThePushOfReflection) {
  const Problem problem =
      make_problem(reflected(scalar("dx = dW"), 0),
                   {{"horizon", "2"}, {"terminal", "x"}, {"approximation", "x"}});
  expect_answer(problem, {.samples = 20'000, .method = Method::control},
                std::sqrt(4 / std::numbers::pi));
}

TEST(DiffusionFormula, IsRefusedWithAKinkButNotWithABend) {
  const auto with = [](const std::string& u) {
    return make_problem(scalar("dx = dW"),
                        {{"horizon", "1"}, {"terminal", "max(x, 0)^2"}, {"approximation", u}});
  };
  EXPECT_THAT(refusal_of(with("max(x, 0)"), {}),
              ::testing::HasSubstr("has a kink or a jump at time"));
  EXPECT_THAT(refusal_of(with("sqrt(x^2)"), {}), ::testing::HasSubstr("has a kink or a jump"));
  expect_answer(with("max(x, 0)^2"), {.samples = 5000, .method = Method::control}, 0.5);
}

TEST(SlowDiffusionBound, HoldsTheVarianceOfImportanceSamplingAndFallsWithTheResidual) {
  // Where u is as flat as in the double well, a coarse grid meets neither inequality.
  const std::vector<std::pair<Problem, std::uint64_t>> problems{
      {make_problem(scalar("dx = (x - x^3)*dt + 0.3*dW", -0.8),
                    {{"until", "x <= -1 | x >= 1"}, {"exit", "x > 0"}}),
       432},
      {make_problem(scalar("dx = -0.5*dt + 1.2*dW", 1), {{"until", "x <= 0"}, {"running", "1"}}),
       144},
      {make_problem(scalar("dx = -x*dt + dW"), {{"horizon", "1"}, {"terminal", "exp(x)"}}), 144}};
  for (const auto& [problem, coarse] : problems) {
    double before = INFINITY;
    for (const std::uint64_t nodes : {coarse, 9 * coarse}) {
      const Approximation u = solve(problem, {.solver = "finite-difference", .resolution = nodes});
      const double bound = examine(u).guarantees.at(0).variance_bound.value();
      EXPECT_LT(simulate_importance(problem, u, {.samples = 4000}).variance.value(), bound);
      EXPECT_LT(bound, before / 4) << problem.question();
      before = bound;
    }
  }
}

TEST(SlowDiffusionStudy, ShowsTheVarianceOfACallOverFourOrdersOfMagnitude) {
  const Study found =
      study(call_on(100), {.resolutions = {16, 48, 144, 432}, .solvers = {"finite-difference"}});
  ASSERT_EQ(found.rows.size(), 4);
  EXPECT_GT(found.rows.front().variance.value().value / found.rows.back().variance.value().value,
            1e4);
  EXPECT_NEAR(found.reference.value().value, black_scholes(100, 100, 0.05, 0.2), 1e-4);
}

TEST(DiffusionSolvers, SayWhatTheyNeed) {
  const auto refusal = [](const Problem& problem, const std::string& solver) {
    return refusal_of(problem, {.solver = solver});
  };
  for (const char* solver :
       {"truncation", "aggregation", "fluid", "perron", "galerkin+finite-difference"})
    EXPECT_THAT(refusal(call_on(100), solver), ::testing::HasSubstr("needs a chain"));
  EXPECT_THAT(refusal(problem_of(kQueue, "R=? [ S ]"), "finite-difference"),
              ::testing::HasSubstr("needs a diffusion"));
}

}  // namespace
}  // namespace zerovar::testing
