#include <zerovar/simulation/simulate.hpp>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <zerovar/models/input_error.hpp>
#include <zerovar/solvers/truncation.hpp>

#include "question.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using detail::kInfinity;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// By each simulator, the last two with a table of two states.
std::vector<Result> by_every_method(const Problem& problem, const Options& options) {
  const Approximation u = solve_truncation(problem, {.states = 2});
  return {simulate_plain(problem, options), simulate_control(problem, u, options),
          simulate_importance(problem, u, options)};
}

TEST(Simulate, OneSeedGivesTheSameDigitsOnAnyNumberOfThreads) {
  for (const char* property : {"R=? [ C<=5 ]", "P=? [ a+b>0 U a+b=5 ]", "R=? [ S ]"}) {
    const Problem problem = problem_of(kTandem, property);
    const auto one = by_every_method(problem, {.rel_error = 0.05, .threads = 1});
    const auto many = by_every_method(problem, {.rel_error = 0.05, .threads = 4});
    const auto other_seed = by_every_method(problem, {.rel_error = 0.05, .seed = 2});
    for (std::size_t i = 0; i < one.size(); ++i) {
      EXPECT_EQ(one[i].estimate, many[i].estimate) << property;
      EXPECT_EQ(one[i].interval.high, many[i].interval.high);
      EXPECT_EQ(one[i].steps, many[i].steps);
      EXPECT_NE(one[i].estimate, other_seed[i].estimate);
    }
  }
}

TEST(Simulate, EveryInstructionSetTakesTheSamePaths) {
  const Problem problem = problem_of(kImmigration, "R=? [ C<=3 ]");
  const Result best = simulate_plain(problem, {.samples = 1000});
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const Result result = simulate_plain(problem, {.samples = 1000});
    EXPECT_EQ(result.steps, best.steps) << hwy::TargetName(target);
    EXPECT_NEAR(result.estimate.value(), best.estimate.value(), 1e-10);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Simulate, StopsAtTheFirstGoalThatIsMet) {
  const Problem problem = problem_of(kImmigration, "R=? [ I=1 ]");
  EXPECT_EQ(simulate_plain(problem, {.rel_error = 1e-6, .samples = 1234}).samples, 1234);
  const Result result = simulate_plain(problem, {.rel_error = 1e-6, .abs_error = 0.02});
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.interval.high - result.interval.low, 0.037, 0.003);
}

TEST(Simulate, ReportsTheVarianceOfASampleAndOfATimeAverage) {
  const double mean = 4 * (1 - std::exp(-1));
  EXPECT_NEAR(
      simulate_plain(problem_of(kImmigration, "R=? [ I=1 ]"), {.samples = 50'000}).variance.value(),
      mean, 0.1);
  EXPECT_NEAR(simulate_plain(problem_of(kThreeStateDtmc, "R=? [ S ]"), {.samples = 100'000})
                  .variance.value(),
              3.40299, 0.15);
}

TEST(Simulate, NoHitsGiveABinomialBound) {
  const Result result =
      simulate_plain(problem_of(kQueue, "P=? [ q>0 U q=60 ]"), {.samples = 10'000});
  EXPECT_EQ(result.estimate, 0);
  EXPECT_EQ(result.interval.low, 0);
  EXPECT_NEAR(result.interval.high, -std::log(0.025) / 10'000, 1e-9);
}

TEST(Simulate, ATrueZeroEndsAtTheLimit) {
  const Result result = simulate_plain(problem_of(kWalk, "P=? [ F<=3 x=9 ]"), {.time_limit = 0.2});
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_GT(result.interval.high, 0);
}

TEST(Simulate, NoHitsCanDecideABound) {
  const Result result = simulate_plain(problem_of(kQueue, "P<0.001 [ q>0 U q=60 ]"));
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_EQ(result.verdict, Verdict::holds);
}

TEST(Simulate, EqualSamplesWithNoKnownRangeAreNotTrusted) {
  const Problem problem = problem_of(R"(dtmc module m x : int;
      [] true -> 1e-12 : (x'=1000000000000) + 1-1e-12 : (x'=1); endmodule
      rewards true : x; endrewards)",
                                     "R=? [ I=1 ]");
  const Result result = simulate_plain(problem, {.samples = 10'000});
  EXPECT_EQ(result.status, Status::unreliable);
  EXPECT_GE(result.interval.high, 2);
}

TEST(Simulate, TheLengthsOfCyclesAreNoEvidenceOfARareReward) {
  // The table holds the lesser way to the reward, and no path from its exits meets the greater.
  const std::string model = R"(ctmc module m q : [-1..1000];
      [] q<1000 -> 1 : (q'=q+1); [] q>0 -> 2 : (q'=q-1); [] q=0 -> 1e-15 : (q'=-1); endmodule)";
  for (const char* property : {"S=? [ q=-1 | q>=45 ]", "S=? [ q>=0 & q<45 ]"}) {
    const Problem problem = problem_of(model, property);
    const Approximation u = solve_truncation(problem, {.states = 20});
    const Result result = simulate_control(problem, u, {.samples = 2000});
    EXPECT_NE(result.status, Status::converged) << property;
  }
}

TEST(Simulate, AHeavyTailIsNotTrusted) {
  // The St Petersburg game.
  const Problem problem = problem_of(R"(dtmc module m n : int; done : bool;
      [] !done -> 0.5 : (n'=n+1) + 0.5 : (done'=true); endmodule
      rewards true : pow(2.0, n); endrewards)",
                                     "R=? [ F done ]");
  const Result result = simulate_plain(problem, {.samples = 100'000});
  EXPECT_EQ(result.status, Status::unreliable);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("dominate")));
}

TEST(Simulate, PathsCaughtInAClosedClassArePaidForNeverEnding) {
  for (const Result& result :
       by_every_method(problem_of(kTwoClasses, "P=? [ G x<3 ]"), {.rel_error = 0.05})) {
    EXPECT_NEAR(result.estimate.value(), 0.25, 0.03);
  }
  for (const char* property : {"R=? [ F x=2 ]", "R=? [ C ]"}) {
    for (const Result& result : by_every_method(problem_of(kTwoClasses, property), {})) {
      EXPECT_EQ(result.status, Status::converged);
      EXPECT_EQ(result.interval.low, kInfinity);
    }
  }
}

TEST(SlowSimulate, PathsThatNeverEndMeetTheTimeLimitAndSaySo) {
  for (const Result& result :
       by_every_method(problem_of(kWalk, "P=? [ F x=1 ]"), {.time_limit = 2})) {
    EXPECT_EQ(result.status, Status::limit);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("may never end")));
    EXPECT_LE(result.interval.low, 3.0 / 7);
    EXPECT_GE(result.interval.high, 3.0 / 7);
  }
}

TEST(Simulate, AnExplosionMeetsTheTimeLimitAndSaysSo) {
  const Problem problem = problem_of(
      "ctmc module m n : int init 1; [] true -> n*n : (n'=n+1); endmodule rewards true : n; "
      "endrewards",
      "R=? [ I=10 ]");
  const Result result = simulate_plain(problem, {.time_limit = 2});
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("explode")));
}

TEST(SlowSimulate, WindowsOutlastAFailureThatIsNeverRepaired) {
  const Result result = simulate_plain(problem_of(failing("0.002", 4), "S=? [ f | x0=0 ]"));
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_GT(result.estimate.value(), 0.995);
}

TEST(Simulate, AFailureTooSlowToWaitForIsNotPassedOver) {
  const Problem problem = problem_of(failing("1e-9", 4), "S=? [ f | x0=0 ]");
  const Approximation u = solve_truncation(problem, {.states = 5});
  for (const Result& result : {simulate_plain(problem), simulate_control(problem, u)}) {
    EXPECT_EQ(result.status, Status::unreliable);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("'f' changes for good")));
  }
}

TEST(Simulate, ASlowChangeThatTheTableHoldsIsNoReasonForDoubt) {
  const std::string model =
      std::string{kQueue} +
      "module flag f : bool; [] true -> (f ? 1e-4 : 1e-8) : (f'=!f); endmodule";
  const Problem problem = problem_of(model, "S=? [ f & q=0 ]");
  const Result result = simulate_control(problem, solve_truncation(problem, {.states = 200}));
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value() / (0.5 * 1e-8 / (1e-4 + 1e-8)), 1, 1e-6);
}

TEST(Simulate, APlainPathStraysNoFurtherThanTheRangeAllows) {
  const Problem problem = problem_of(
      "dtmc module m x : [100000..100008] init 100000; [] true -> 0.5 : (x'=min(x+1,100008)) + 0.5 "
      ": true; "
      "endmodule rewards true : x; endrewards",
      "R=? [ I=8 ]");
  const Result result = simulate_plain(problem, {.samples = 10'000});
  EXPECT_LT(result.interval.high - result.interval.low, 0.1);
}

TEST(Simulate, WindowsOutlastALongClock) {
  const Problem problem = problem_of(
      "dtmc module m x : [0..2999]; [] true -> (x'=mod(x+1,3000)); endmodule", "S=? [ x<1500 ]");
  const Result result = simulate_plain(problem, {.rel_error = 0.05});
  EXPECT_LE(result.interval.low, 0.5);
  EXPECT_GE(result.interval.high, 0.5);
}

TEST(Simulate, TheCallerCanStopARunAndKeepWhatItHas) {
  std::uint64_t samples = 0;
  const Result result =
      simulate_plain(problem_of(kImmigration, "R=? [ I=1 ]"),
                     {.rel_error = 1e-9,
                      .on_progress = [&](const Progress& progress) { samples = progress.samples; },
                      .should_stop = [&] { return samples > 1000; }});
  EXPECT_EQ(result.status, Status::interrupted);
  EXPECT_NEAR(result.estimate.value(), 4 * (1 - std::exp(-1)), 5 * result.std_error.value());
}

TEST(Simulate, CountsPastTwoToTheThirtyOne) {
  const Problem problem = problem_of(
      "dtmc module m n : int; [] true -> 0.5 : (n'=n+2000000000) + 0.5 : true; endmodule rewards "
      "true : n; endrewards",
      "R=? [ I=10 ]");
  EXPECT_NEAR(simulate_plain(problem).estimate.value(), 1e10, 3e8);
}

void expect_fault(const std::string& type, const std::string& command, const std::string& cause) {
  const Problem problem =
      problem_of(type + " module m x : [0..9];\n[] x<5 -> (x'=x+1);\n" + command + "\nendmodule",
                 "P=? [ F<=50 x=9 ]");
  const auto names_it = ThrowsMessage<InputError>(
      AllOf(HasSubstr("model.prism:3:1"), HasSubstr(cause), HasSubstr("(x=5)")));
  const Approximation u = solve_truncation(problem, {.states = 2});
  EXPECT_THAT([&] { simulate_plain(problem); }, names_it);
  EXPECT_THAT([&] { simulate_control(problem, u); }, names_it);
  EXPECT_THAT([&] { solve_truncation(problem); }, names_it);
}

TEST(Simulate, FaultsNameTheCommandAndTheState) {
  expect_fault("ctmc", "[] x>=5 -> 4-x : (x'=x+1);", "negative");
  expect_fault("ctmc", "[] x>=5 -> 1/(x-5) : (x'=x+1);", "not finite");
  expect_fault("ctmc", "[] x>=5 -> (x-5)/(x-5) : (x'=x+1);", "not finite");
  expect_fault("ctmc", "[] x>=5 -> 1 : (x'=x+5);", "outside its range");
  expect_fault("dtmc", "[] x>=5 -> (x'=2*x);", "outside its range");
  expect_fault("dtmc", "[] x>=5 -> 0.5 : (x'=6) + 0.499999 : (x'=7);", "sum to 0.999999");
  expect_fault("dtmc", "[] x>=5 -> x : (x'=6) + 1-x : (x'=7);", "negative");
}

TEST(Simulate, ARewardThatIsNotFiniteIsAnError) {
  const Problem problem = problem_of(
      std::string{kQueue} + "rewards \"bad\" true : 1/(q-4); endrewards", "R{\"bad\"}=? [ C<=9 ]");
  EXPECT_THAT([&] { simulate_plain(problem); }, ThrowsMessage<InputError>(HasSubstr("(q=4)")));
  EXPECT_THAT([&] { solve_truncation(problem); }, ThrowsMessage<InputError>(HasSubstr("(q=4)")));
}

TEST(Simulate, RefusesWhatMakesNoSense) {
  const Problem problem = problem_of(kWalk, "R{\"position\"}=? [ I=3 ]");
  const Approximation u = solve_truncation(problem);
  EXPECT_THAT([&] { simulate_importance(problem, u); },
              ThrowsMessage<InputError>(HasSubstr("negative")));
  EXPECT_THROW(simulate_control(problem_of(kQueue, "S=? [ q=0 ]"), u), InputError);
  EXPECT_THROW(simulate_plain(problem, {.rel_error = 0}), InputError);
  EXPECT_THROW(simulate_plain(problem, {.confidence = 95}), InputError);
}

}  // namespace
}  // namespace zerovar::testing
