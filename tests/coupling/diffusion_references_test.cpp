// The worked examples on diffusions in Henderson and Glynn (2002) and in Awad, Glynn and Rubinstein
// (2013), with their misprints corrected.
#include <gtest/gtest.h>

#include <zerovar/coupling/solve.hpp>

#include "support/diffusions.hpp"
#include "support/large_models.hpp"
#include "theory/diffusion_bound.hpp"

namespace zerovar::testing {
namespace {

using Question = std::map<std::string, std::string>;

Problem of_brownian_queue(Question question, double start = 1) {
  question.emplace("until", "x <= 0");
  return make_problem(scalar("dx = -0.5*dt + 1.2*dW", start), question);
}

/// Of Theorem 4, from the grid's u: the model's own, plus the covariance of x and u over u.
double steered_drift(const Problem& problem, double x) {
  const Approximation u = solve(problem, {.solver = "finite-difference", .resolution = 2000});
  const detail::Equation& equation = problem.data().diffusion->equations.front();
  const detail::Fit& fit = u.data().fit.value();
  const std::array state{equation.is_log ? std::log(x) : x, 0.0};
  const detail::Expression own =
      equation.motion.drift + (equation.is_log ? equation.motion.variance() / 2 : 0);
  return (equation.is_log ? x : 1) *
         evaluate(own + dot(equation.motion.noise, fit.noise) / fit.u, state);
}

void expect_reference(const Problem& problem, double value) {
  for (const Method method : {Method::automatic, Method::importance})
    expect_answer(problem, {.rel_error = 1e-3, .method = method}, value);
}

TEST(SlowDiffusionReferences, Section7OfHendersonAndGlynn) {
  const Diffusion model = scalar("dx = 0.3*dt + 0.8*dW", 0.5);
  expect_reference(make_problem(model, {{"running", "cos(x)"}, {"discount_rate", "1"}}),
                   0.55368987126939);
  expect_reference(make_problem(model, {{"terminal", "cos(x)"}, {"horizon", "1"}}),
                   0.50591290611522);
}

TEST(SlowDiffusionReferences, Examples12To16) {
  struct Row {
    Question question;
    double start;
    double value;
    double drift;
  };
  const std::vector<Row> rows{
      {{{"until", "x <= 0 | x >= 3"}, {"exit", "x >= 3"}}, 1, 0.14259257664612, 1.4974105114691},
      {{{"running", "1"}}, 1, 2, 0.94},
      {{{"running", "1"}, {"exit", "1"}}, 1, 3, 0.46},
      {{{"running", "x >= 3"}}, 1, 0.35953268351954, 1.4974105114691},
      {{{"running", "x >= 3"}}, 4, 4.5213983222409, 0.13697108609812},
      {{{"running", "x^2"}}, 1, 11.841066666667, 1.4523862715071},
      {{{"running", "exp(0.2*x)"}}, 1, 3.1095893000024, 1.0887968030446},
      {{{"running", "exp(0.5*x)"}}, 1, 9.2674467242875, 1.3298757394265}};
  for (const auto& [question, start, value, drift] : rows) {
    const Problem problem = of_brownian_queue(question, start);
    expect_reference(problem, value);
    EXPECT_NEAR(steered_drift(problem, start), drift, 2e-3) << problem.question();
  }
}

TEST(SlowDiffusionReferences, TheDriftsFarOut) {
  EXPECT_NEAR(steered_drift(of_brownian_queue({{"running", "x >= 3"}}), 4.6193008388795), 0, 1e-3);
  EXPECT_NEAR(steered_drift(of_brownian_queue({{"running", "exp(0.2*x)"}}, 40), 40), -0.212, 1e-3);
  EXPECT_NEAR(steered_drift(of_brownian_queue({{"running", "exp(0.5*x)"}}, 40), 40), 0.22, 2e-3);
}

TEST(SlowDiffusionReferences, TheLengthOfARunInExample13) {
  const Problem steered = make_problem(scalar("dx = (-0.5 + 1.44/(x + 0.5))*dt + 1.2*dW", 1),
                                       {{"until", "x <= 0"}, {"running", "1"}});
  expect_answer(steered, {.rel_error = 2e-3}, 19.387206782728);
}

TEST(SlowDiffusionReferences, Example19) {
  expect_reference(call_on(100), 10.450583572186);
  expect_reference(call_on(70), 0.44144821021537);
  EXPECT_NEAR(steered_drift(call_on(100), 100), 29.374931668718, 2e-3);
  EXPECT_NEAR(steered_drift(call_on(70), 70), 37.188156382264, 5e-3);
}

TEST(DiffusionReferences, Theorem6TakesTheHessianOfItsSecondFunction) {
  const Problem problem = make_problem(
      scalar("dx = -dt + dW", 1),
      {{"until", "x <= 0"}, {"running", "1"}, {"exit", "1"}, {"approximation", "x + 1"}});
  const detail::Diffusion& model = *problem.data().diffusion;
  const detail::Expression x = detail::Expression::variable(0);
  const detail::Quantity v1 = quantity_of(x + 1, model);
  const detail::LyapunovTerms terms{1, 0, v1};
  const auto second_side = [&](const detail::Expression& v2) {
    return evaluate(second_lyapunov_side(terms, v1.value, quantity_of(v2, model)), model.start());
  };
  EXPECT_DOUBLE_EQ(evaluate(first_lyapunov_side(terms, v1), model.start()), 0);
  // As printed the side is -0.375, and this function would pass although it is 3.5, below m = 4.
  EXPECT_DOUBLE_EQ(second_side((x + 1) * (x + 1) - x / 2), 0.625);
  EXPECT_NEAR(second_side((x + 1) * (x + 1)), 0, 1e-14);
}

}  // namespace
}  // namespace zerovar::testing
