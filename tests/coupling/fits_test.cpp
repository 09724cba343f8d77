// What holds for all the solvers that need no table, and for their combinations.
#include <gmock/gmock.h>

#include <zerovar/coupling/solve.hpp>

#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

/// Synchronised commands, loops, and a reward on an action.
constexpr const char* kSynchronisedCtmc = R"(ctmc
  module a x : [0..14] init 2;
    [] x<14 -> 2 : (x'=x+1) + 0.5 : true;
    [go] x>0 -> x : (x'=x-1);
  endmodule
  module b y : [0..9] init 1;
    [go] y<9 -> 0.5 : (y'=y+1) + 0.2 : true;
    [] y>0 -> 0.6*y : (y'=y-1);
  endmodule
  rewards true : x*y; [go] x>2 : 3; endrewards)";

constexpr const char* kSynchronisedDtmc = R"(dtmc
  module a x : [0..14] init 2;
    [] x<14 -> 0.6 : (x'=x+1) + 0.4 : true;
    [go] x>0 -> (x'=x-1);
  endmodule
  module b y : [0..9] init 1;
    [go] y<9 -> 0.7 : (y'=y+1) + 0.3 : true;
    [] y>0 -> (y'=y-1);
  endmodule
  rewards true : x*y; [go] x>2 : 3; endrewards)";

struct FitCase {
  const char* solver;
  Method method;
  const char* property;
};

class SlowFits : public ::testing::TestWithParam<FitCase> {};

TEST_P(SlowFits, AgreeWithTheWholeTable) {
  const auto [solver, method, property] = GetParam();
  for (const char* model : {kSynchronisedCtmc, kSynchronisedDtmc}) {
    const Problem problem = problem_of(model, property);
    const double rel_error = std::string{solver}.starts_with("truncation") ? 0.03 : 0.01;
    expect_answer(problem,
                  {.rel_error = rel_error, .method = method, .solver = solver, .resolution = 24},
                  tabulated(problem));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Each, SlowFits,
    ::testing::Values(FitCase{"galerkin", Method::control, "R=? [ C<=6 ]"},
                      FitCase{"galerkin", Method::control, "R=? [ S ]"},
                      FitCase{"galerkin", Method::control, "P=? [ x<6 U y=3 ]"},
                      FitCase{"galerkin", Method::importance, "R=? [ I=5 ]"},
                      FitCase{"fluid", Method::control, "R=? [ I=5 ]"},
                      FitCase{"fluid", Method::control, "R=? [ S ]"},
                      FitCase{"aggregation", Method::importance, "P=? [ x<9 U[2,12] y=5 ]"},
                      FitCase{"aggregation", Method::importance, "R=? [ C<=6 ]"},
                      FitCase{"aggregation", Method::control, "R=? [ F y=3 ]"},
                      FitCase{"galerkin+fluid", Method::control, "R=? [ C<=6 ]"},
                      FitCase{"galerkin+aggregation", Method::control, "R=? [ S ]"},
                      FitCase{"truncation+galerkin", Method::control, "R=? [ S ]"},
                      FitCase{"truncation+fluid", Method::control, "R=? [ I=5 ]"},
                      FitCase{"truncation+aggregation", Method::importance, "P=? [ x<9 U y=6 ]"}),
    [](const auto& test) { return "Case" + std::to_string(test.index); });

TEST(SlowCombinations, AFitBeyondATableLowersItsVariance) {
  const Problem problem = problem_of(kTandem, "R=? [ S ]");
  const auto variance_with = [&](const char* solver) {
    const Options options{
        .samples = 20'000, .method = Method::control, .solver = solver, .resolution = 20};
    return expect_answer(problem, options, 1.5).variance.value();
  };
  EXPECT_LT(variance_with("truncation+galerkin"), variance_with("truncation") / 4);
}

TEST(SlowCombinations, JointControlsDoBetterThanEitherAlone) {
  // The user's u has the right slope in q1 alone, and this basis is too small for both.
  const Problem problem =
      asked(cascade(2),
            {{"running", "q1^2 + 40*q2"}, {"measure", "long-run"}, {"approximation", "q1^2/2"}});
  const auto variance_with = [&](const char* solver) {
    const Options options{
        .samples = 512, .method = Method::control, .solver = solver, .resolution = 1};
    return expect_answer(problem, options, 1220).variance.value();
  };
  const Number joint = variance_with("fluid+formula");
  EXPECT_LT(joint, variance_with("fluid"));
  EXPECT_LT(joint, variance_with("formula"));
}

TEST(SlowCombinations, KeepTheDoubtAboutTheUsersOwnU) {
  const Problem problem = asked(kWalk, {{"until", "x == -3"},
                                        {"running", "1"},
                                        {"approximation", "(x+3)/0.4 + 0.01*((7/3)^(x+3) - 1)"}});
  const Result result =
      estimate(problem, {.method = Method::control, .solver = "formula+galerkin", .resolution = 8});
  EXPECT_EQ(result.status, Status::unreliable);
}

TEST(SlowCombinations, DoNotTakeASolversUForOneThatGrowsTooFast) {
  const Problem problem = asked(kSynchronisedCtmc, {{"running", "x*y"}, {"discount_rate", "0.3"}});
  expect_answer(problem,
                {.method = Method::control, .solver = "truncation+galerkin", .resolution = 30},
                tabulated(problem));
}

TEST(Combinations, AreRefusedInTheWrongOrder) {
  EXPECT_THAT(refusal_of(problem_of(kTandem, "R=? [ S ]"), {.solver = "galerkin+truncation"}),
              ::testing::HasSubstr("'truncation' can only come first"));
  EXPECT_THAT(refusal_of(problem_of(kTandem, "R=? [ S ]"), {.solver = "galerkin+"}),
              ::testing::HasSubstr("unknown solver"));
}

}  // namespace
}  // namespace zerovar::testing
