#include <gmock/gmock.h>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/solve.hpp>
#include <zerovar/models/input_error.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

/// Returns the result, after checking it against the truncation solver's.
Result sampled_with_perron(const Problem& problem) {
  SCOPED_TRACE(problem.question());
  const Number truth = solve(problem, {.resolution = 300}).summary().value.value();
  Result result = estimate(problem, {.method = Method::importance, .solver = "perron"});
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value() / truth, 1, 4.5 * result.std_error.value() / truth + 1e-9);
  return result;
}

double relative_variance(const Result& result) {
  return result.variance.value() / result.estimate.value() / result.estimate.value();
}

TEST(Perron, ItsVarianceDoesNotGrowWithTheHorizon) {
  for (const char* horizon : {"30", "300"}) {
    const Keys keys{{"horizon", horizon}, {"terminal", "1 + x"}};
    Keys discrete = keys;
    Keys continuous = keys;
    discrete.insert({"discount_factor", "exp(cos(x))"});
    continuous.insert({"discount_rate", "-cos(x)"});
    EXPECT_LT(relative_variance(sampled_with_perron(asked(kThreeStateDtmc, discrete))), 0.5);
    EXPECT_LT(relative_variance(sampled_with_perron(asked(kThreeStateCtmc, continuous))), 0.5);
  }
}

TEST(Perron, ItsOwnValueIsRightFarFromTheHorizon) {
  const std::vector<std::pair<const char*, Keys>> cases{
      {kThreeStateDtmc, {{"discount_factor", "exp(x/4)"}, {"horizon", "5000"}, {"running", "x"}}},
      {kThreeStateCtmc, {{"discount_rate", "-x/4"}, {"horizon", "300"}, {"running", "x"}}},
      {kThreeStateCtmc, {{"until", "x == 2"}, {"horizon", "100"}, {"terminal", "1 + x"}}}};
  for (const auto& [model, keys] : cases) {
    const Problem problem = asked(model, keys);
    EXPECT_NEAR(solve(problem, {.solver = "perron"}).summary().value.value() /
                    solve(problem).summary().value.value(),
                1, 1e-6);
  }
}

TEST(Perron, ItsBoundsHold) {
  for (const char* horizon : {"4", "12", "200"}) {
    for (const char* reward : {"running", "terminal"}) {
      const Keys keys{{"horizon", horizon}, {reward, "x"}};
      Keys discrete = keys;
      Keys continuous = keys;
      discrete.insert({"discount_factor", "exp(cos(x))"});
      continuous.insert({"discount_rate", "cos(x)"});
      for (const Problem& problem :
           {asked(kThreeStateDtmc, discrete), asked(kThreeStateCtmc, continuous)}) {
        const Interval bounds =
            examine(solve(problem, {.solver = "perron"}), {.guarantees = false}).bounds;
        const Number truth = solve(problem).summary().value.value();
        EXPECT_LT(bounds.low, truth) << problem.question();
        EXPECT_GT(bounds.high, truth) << problem.question();
        const bool has_mixed = std::string{horizon} == "200" && std::string{reward} == "terminal";
        EXPECT_LT(bounds.high, (has_mixed ? 1 + 1e-6 : 20) * truth) << problem.question();
      }
    }
  }
}

TEST(Perron, ItsBoundsHoldForATinyEigenvalue) {
  const Problem problem =
      asked_of_matrix("dtmc", "[[0, 1, 0], [0, 1e-7, '1 - 1e-7'], [0, 0, 1]]",
                      {{"until", "x == 2"}, {"horizon", "20"}, {"terminal", "1"}});
  EXPECT_NEAR(estimate(problem, {.solver = "perron"}).estimate.value() / 1e-133, 1, 1e-8);
}

TEST(Perron, KeepsTheTinyEntriesOfItsEigenvector) {
  // The weight is all at the far end of a line that paths are loath to climb.
  const Problem problem =
      asked(R"(dtmc module m x : [0..60];
      [] true -> 0.1 : (x'=min(x+1, 60)) + 0.9 : (x'=max(x-1, 0)); endmodule)",
            {{"discount_factor", "x == 60 ? 30 : 1"}, {"horizon", "2000"}, {"terminal", "1"}});
  const auto states = examine(solve(problem, {.solver = "perron"}), {.guarantees = false}).states;
  EXPECT_LT(states.front().u / states.back().u, 1e-80);
  for (const StateValue& state : states) EXPECT_LT(state.residual.abs() / state.u, 1e-10);
  sampled_with_perron(problem);
}

TEST(Perron, HandlesAPeriodicKernel) {
  const char* rows = "[[0, 0.4, 0, 0.6], [0.3, 0, 0.7, 0], [0, 0.5, 0, 0.5], [0.9, 0, 0.1, 0]]";
  const Result result = sampled_with_perron(asked_of_matrix(
      "dtmc", rows, {{"discount_factor", "1 + x/2"}, {"horizon", "101"}, {"terminal", "x"}}));
  EXPECT_LT(relative_variance(result), 0.5);
  EXPECT_THAT(result.warnings, ::testing::Each(::testing::Not(::testing::HasSubstr("resolvent"))));
}

TEST(Perron, HandlesAndNamesAReducibleKernel) {
  // Two closed classes, of which the one that grows less still pays a good part of the answer.
  const char* rows =
      "[[0.2, 0.3, 0, 0.5, 0], [0, 0.5, 0.5, 0, 0], [0, 0.4, 0.6, 0, 0],"
      " [0, 0, 0, 0.1, 0.9], [0, 0, 0, 0.7, 0.3]]";
  const Result result = sampled_with_perron(asked_of_matrix(
      "dtmc", rows, {{"discount_factor", "1 + x/100"}, {"horizon", "50"}, {"terminal", "5 - x"}}));
  EXPECT_THAT(result.warnings, ::testing::Contains(::testing::HasSubstr("reducible (3 classes)")));
}

TEST(Perron, WorksOnPartOfAnInfiniteChain) {
  const Problem problem =
      asked(kImmigration, {{"horizon", "30"}, {"discount_rate", "-0.2*n"}, {"terminal", "1"}});
  const Result result =
      estimate(problem, {.method = Method::importance, .solver = "perron", .resolution = 25});
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value(), std::exp(log_immigration_moment(0.2, 30)),
              4.5 * result.std_error.value());
}

TEST(Perron, NeedsAHorizon) {
  EXPECT_THAT(
      [] { solve(problem_of(kQueue, "R=? [ S ]"), {.solver = "perron"}); },
      ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("'perron' needs a horizon")));
}

}  // namespace
}  // namespace zerovar::testing
