#include <zerovar/formats/diffusion.hpp>

#include "reading.hpp"

namespace zerovar::detail {
namespace {

std::string diffusion_file(const std::string& model,
                           const std::string& question = "horizon = 1\nterminal = 'x'") {
  return "[model]\ntype = 'diffusion'\n" + model + "\n[[question]]\n" + question;
}

ProblemData diffusion_problem(const std::string& model,
                              const std::string& question = "horizon = 1\nterminal = 'x'") {
  return data_of(read_toml(diffusion_file(model, question)).queries.at(0));
}

TEST(DiffusionFile, CollectsTheFactorsOfEachDifferential) {
  const auto diffusion =
      diffusion_problem("equations = ['dx = 2*(dt - x*dW/4) + t*dt - dZ']\nstart = { x = 3 }")
          .diffusion;
  const Motion& motion = diffusion->equations.at(0).motion;
  const State state{3, 0.5};
  EXPECT_EQ(evaluate(motion.drift, state), 2.5);
  EXPECT_EQ(evaluate(motion.noise.at(0), state), -1.5);
  EXPECT_EQ(evaluate(motion.noise.at(1), state), -1);
}

TEST(DiffusionFile, GivesTheNoisesTheirCorrelations) {
  const auto diffusion = diffusion_problem(R"(
    equations = ['dx = 2*dB', 'dy = 3*dW', 'dz = dZ']
    correlation = [[1, 0.5, -0.2], [0.5, 1, 0.1], [-0.2, 0.1, 1]])")
                             .diffusion;
  const auto covariance = [&](std::size_t i, std::size_t j) {
    return dot(diffusion->equations[i].motion.noise, diffusion->equations[j].motion.noise).value();
  };
  EXPECT_NEAR(covariance(1, 1), 9, 1e-12);
  EXPECT_NEAR(covariance(0, 1), 3, 1e-12);
  EXPECT_NEAR(covariance(0, 2), -0.4, 1e-12);
  EXPECT_NEAR(covariance(1, 2), 0.3, 1e-12);
}

TEST(DiffusionFile, StepsAMultiplicativeVariableInLogs) {
  const auto diffusion =
      diffusion_problem("equations = ['dx = 0*x*dt + 0.4*x*dW']\nstart = { x = 2 }").diffusion;
  EXPECT_TRUE(diffusion->equations.at(0).is_log);
  EXPECT_DOUBLE_EQ(diffusion->equations[0].motion.drift.value(), -0.08);
  EXPECT_DOUBLE_EQ(diffusion->variables[0].start, std::log(2));
  // This one reaches 0.
  EXPECT_FALSE(diffusion_problem("equations = ['dx = x*(-1/x)*dt + x*dW']\nstart = { x = 2 }")
                   .diffusion->equations.at(0)
                   .is_log);
}

TEST(DiffusionFile, FindsTheEdgesThatNoPathPasses) {
  const auto range = [](const std::string& equation) {
    const Variable x = diffusion_problem("equations = ['" + equation + "']\nstart = { x = 0.5 }")
                           .diffusion->variables.at(0);
    return State{x.lowest, x.highest};
  };
  EXPECT_THAT(range("dx = (1 - x)*dt + sqrt(x)*dW"), ElementsAre(0, kInfinity));
  EXPECT_THAT(range("dx = (0.5 - x)*dt + sqrt(x*(1 - x))*dW"), ElementsAre(0, 1));
  EXPECT_THAT(range("dx = 1e-8*sqrt(1 + x^2)*dW"), ElementsAre(-kInfinity, kInfinity));
  EXPECT_THAT(range("dx = -dt + sqrt(x)*dW"), ElementsAre(-kInfinity, kInfinity));
}

TEST(DiffusionFile, SaysWhatIsWrongAndWhere) {
  const std::vector<BadInput> models{
      {"equations = ['dx = dt*dW']", "linear"},
      {"equations = ['dx = sqrt(dt)']", "linear"},
      {"equations = ['dx = x + dW']", "dt"},
      {"equations = ['dx = dW']\nstart = { x = 0, y = 1 }", "'y'"},
      {"equations = ['dx = y*dt + dW']", "'y'"},
      {"equations = ['dx = dW', 'dx = dt']", "'x'"},
      {"equations = ['dx = dW', 'dy = dB', 'dz = dZ']\ncorrelation = -0.6",
       "positive semi-definite"},
      {"equations = ['dx = dW', 'dy = dB']\ncorrelation = [[1, 0.2], [0.3, 1]]",
       "above the diagonal"},
      {"equations = ['dx = dW', 'dy = dW']\ncorrelation = 0.5", "needs two noises"},
      {"equations = ['dx = dw']", "begins with dW"},
      {"equations = ['dx = dW']\nreflect = { x = [1, 2] }", "start"},
      {"start = { x = 0 }", "needs 'equations'"}};
  for (const auto& [model, message] : models) {
    const std::string error = error_from([&] { diffusion_problem(model); });
    EXPECT_THAT(error, testing::AllOf(testing::StartsWith("p.toml:"), HasSubstr(message))) << model;
  }
}

TEST(DiffusionFile, RefusesQuestionsThatCannotBeMeant) {
  const std::vector<BadInput> questions{
      {"running = 'x'", "nothing ends a path"},
      {"horizon = 1\ntransition = 1", "has none"},
      {"measure = 'long-run'\nrunning = 'x*t'", "cannot depend on the time"},
      {"until = 'x = 1 & t > 1'\nexit = 1", "for an instant"}};
  for (const auto& [question, message] : questions)
    EXPECT_THAT(error_from([&] { diffusion_problem("equations = ['dx = dW']", question); }),
                HasSubstr(message));
}

TEST(DiffusionInCode, NamesTheFieldThatIsWrong) {
  const zerovar::Diffusion model{.equations = {"dx = rate*dt + dW"}};
  EXPECT_THAT(error_from([&] { make_problem(model, {{"horizon", "1"}, {"terminal", "x"}}); }),
              testing::AllOf(HasSubstr("equations"), HasSubstr("'rate'")));
}

}  // namespace
}  // namespace zerovar::detail
