#include <gmock/gmock.h>

#include <zerovar/coupling/solve.hpp>

#include "support/large_models.hpp"

namespace zerovar::testing {
namespace {

double fluid_value(const Problem& problem, std::uint64_t order) {
  return solve(problem, {.solver = "fluid", .resolution = order}).summary().value.value();
}

TEST(Fluid, TheCorrectionAddsTheVarianceThatTheMeanFieldLacks) {
  const double mean = cascade_mean(2, 3);
  const Problem square = asked(cascade(2), {{"terminal", "q2^2"}, {"horizon", "3"}});
  EXPECT_NEAR(fluid_value(square, 1), mean * mean, 0.1 * mean);
  EXPECT_NEAR(fluid_value(square, 2), mean * mean + mean, 0.1 * mean);
}

TEST(Fluid, FollowsAStiffMeanField) {
  const Problem problem = asked(stages(20, {1e6, 1}, true), {{"terminal", "q2"}, {"horizon", "2"}});
  EXPECT_NEAR(fluid_value(problem, 1), cascade_mean(1, 2), 0.02);
}

TEST(SlowFluid, LeavesLittleVarianceInAFirstOrderNetwork) {
  const double mean = cascade_mean(6, 7);
  const Options options{.rel_error = 0.001, .method = Method::control, .solver = "fluid"};
  const Result result = expect_answer(asked(cascade(6), {{"terminal", "q6^2"}, {"horizon", "7"}}),
                                      options, mean * mean + mean);
  EXPECT_LT(relative_variance_of(result), 1e-3);  // It is 0.3 without.
  expect_answer(asked(cascade(6), {{"running", "q6^2"}, {"measure", "long-run"}}), options, 420);
}

TEST(SlowFluid, SteersToAFarTail) {
  const Result result =
      expect_answer(problem_of(cascade(6), "P=? [ F[7,7] q6>=50 ]"),
                    {.rel_error = 0.03, .method = Method::importance, .solver = "fluid"},
                    poisson_tail(cascade_mean(6, 7), 50));
  EXPECT_LT(relative_variance_of(result), 2);
}

TEST(SlowFluid, SteersToASetThatEndsThePath) {
  const Problem problem = problem_of(cascade(1), "P=? [ F<=5 q1>=55 ]");
  expect_answer(problem, {.rel_error = 0.03, .method = Method::importance, .solver = "fluid"},
                tabulated(problem));
}

TEST(SlowFluid, CountsTheDiscountedRestOfALongHorizonAfterADeadlock) {
  const char* model = R"(ctmc module m
    x : [0..30] init 5;
    [] x>0 & x<30 -> 1 : (x'=x+1);
    [] x>0 -> 1.2 : (x'=x-1);
  endmodule)";
  const Keys keys{{"running", "1+x*x"}, {"discount_rate", "0.05"}};
  Keys with_horizon = keys;
  with_horizon.insert({"horizon", "1e8"});
  expect_answer(asked(model, with_horizon),
                {.rel_error = 0.02, .method = Method::control, .solver = "fluid"},
                tabulated(asked(model, keys)));
}

TEST(Fluid, SaysWhatItNeeds) {
  EXPECT_THAT(refusal_of(problem_of(kThreeStateCtmc, "R=? [ S ]"), {.solver = "fluid"}),
              ::testing::HasSubstr("'fluid' needs updates that add constants, unlike that of 'x'"));
  EXPECT_THAT(refusal_of(problem_of(kImmigration, "R=? [ F n=9 ]"), {.solver = "fluid"}),
              ::testing::HasSubstr("a horizon, a discount or the long run"));
}

}  // namespace
}  // namespace zerovar::testing
