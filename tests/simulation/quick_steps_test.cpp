// The short cuts of a step: each must leave the law of a path as it is.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <numeric>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/simulation/simulate.hpp>
#include <zerovar/solvers/truncation.hpp>

#include "chain/guided/prepared_steps.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(QuickBits, AreThoseOfXoshiro256Plus) {
  detail::QuickState state{1, 2, 3, 4};
  auto& [a, b, c, d] = state;
  for (const std::uint64_t expected :
       {5ULL, 211106232532999ULL, 211106635186183ULL, 9223759065350669058ULL})
    EXPECT_EQ(detail::quick_bits(a, b, c, d), expected);
}

/// Three walkers that each go round 300 places at the rate 1, and one more command.
std::string ring(const std::string& more = "") {
  constexpr int kPlaces = 300;
  std::string text = "ctmc module m ";
  for (int i = 0; i < kPlaces; ++i) text += fmt::format("q{} : [0..3] init {};", i, i == 0 ? 3 : 0);
  for (int i = 0; i < kPlaces; ++i)
    text +=
        fmt::format("[] q{0}>0 -> q{0} : (q{0}'=q{0}-1) & (q{1}'=q{1}+1);", i, (i + 1) % kPlaces);
  return text + more + " endmodule rewards true : q2; endrewards";
}

void expect_sparse_mean(const Problem& problem, double mean) {
  EXPECT_NE(detail::Experiment::total(problem).sparse(), nullptr);
  const Result result = simulate_plain(problem, {.samples = 4000, .threads = 1});
  EXPECT_NEAR(result.estimate.value(), mean, 4.5 * result.std_error.value());
  EXPECT_EQ(simulate_plain(problem, {.samples = 4000, .threads = 2}).estimate, result.estimate);
}

TEST(SparseSteps, FollowARingOfManyCommands) {
  // Each walker is at place 2 with the Poisson probability of two jumps.
  expect_sparse_mean(problem_of(ring(), "R=? [ I=2 ]"), 3 * 2 * std::exp(-2));
  expect_sparse_mean(problem_of(ring(), "T=? [ F q0=0 ]"), 1 + 1.0 / 2 + 1.0 / 3);
  expect_sparse_mean(problem_of(ring(), "P=? [ F[1,2] q0=0 ]"), std::pow(1 - std::exp(-2), 3));
}

TEST(SparseSteps, FollowACommandForEachValueOfAVariable) {
  std::string text = "dtmc module m s : [0..999];";
  for (int i = 0; i < 600; ++i)
    text += fmt::format("[] s={} -> 0.25 : (s'={}) + 0.75 : (s'={});", i, i + 200, i + 1);
  expect_sparse_mean(problem_of(text + " endmodule rewards true : s; endrewards", "R=? [ I=3 ]"),
                     3 * (50 + 0.75));
}

TEST(SparseSteps, NoticeAFaultyCommand) {
  const auto run_with = [](const char* command) {
    return
        [command] { simulate_plain(problem_of(ring(command), "R=? [ I=5 ]"), {.samples = 500}); };
  };
  EXPECT_THAT(run_with("[] q3>0 -> 1-q3 : true;"),
              ThrowsMessage<InputError>(HasSubstr("negative")));
  EXPECT_THAT(run_with("[] q3>0 -> 1 : (q9'=q9-1);"), ThrowsMessage<InputError>(HasSubstr("q9")));
}

TEST(ShiftedSteps, AGuardThatDoesNotKeepAVariableInRangeIsStillChecked) {
  for (const char* command :
       {"x<3 -> (x'=x+2)", "x<=3 -> (x'=x+1)", "x=0 -> (x'=4)", "x<3 | true -> (x'=x+1)"}) {
    const Problem problem = problem_of(
        fmt::format("dtmc module m x : [0..3]; [] {}; endmodule", command), "P=? [ F<=9 false ]");
    EXPECT_THROW(simulate_plain(problem, {.samples = 10}), InputError) << command;
  }
}

TEST(ShiftedSteps, NoVariablePassesTheLargestIntegerUnnoticed) {
  for (const char* commands : {"[] true -> (x'=x+1000000000000001);",
                               "[] x=0 -> (x'=9007199254740990); [] x>0 -> (x'=x+1);"}) {
    const Problem problem = problem_of(
        fmt::format("dtmc module m x : int init 0; {} endmodule", commands), "P=? [ F<=20 x<0 ]");
    EXPECT_THROW(simulate_plain(problem, {.samples = 10}), InputError) << commands;
  }
}

TEST(LimitedSteps, StopAtTheLimitAndAreCheckedBeyondTheRange) {
  const auto after_five = [](const char* update) {
    return problem_of(fmt::format("dtmc module m x : [0..6] init 3; [] true -> (x'={}); endmodule "
                                  "rewards true : x; endrewards",
                                  update),
                      "R=? [ I=5 ]");
  };
  for (const auto& [update, end] :
       {std::pair{"min(x+2, 6)", 6}, {"min(1, x+1)", 1}, {"max(x-1, 1)", 1}, {"max(5, x)", 5}}) {
    EXPECT_EQ(simulate_plain(after_five(update), {.samples = 10}).estimate, end) << update;
    EXPECT_NEAR(solve_truncation(after_five(update)).summary().value.value(), end, 1e-9) << update;
  }
  for (const char* update : {"min(x+1, 7)", "min(x-1, 6)", "max(x+1, 0)"})
    EXPECT_THROW(simulate_plain(after_five(update), {.samples = 10}), InputError) << update;
}

TEST(SynchronisedSteps, TakeEachModulesBranchWithItsProbability) {
  // Some states leave a module no choice, and the lanes of a block soon make different moves.
  const Problem problem = problem_of(R"(
    ctmc
    module a
      x : [0..5];
      [go] x<5 -> 1 : (x'=x+1) + 0.5*x : (x'=0);
      [go] x>2 -> 2 : (x'=max(x-2, 2));
      [back] x>0 -> 1 : (x'=x-1);
      [back] x=4 -> 3 : (x'=1);
    endmodule
    module b
      y : [0..3];
      [go] y<2 -> 1 : (y'=min(y+2, 3)) + 3 : (y'=y+1);
      [go] y>0 -> 0.3 : (y'=0);
      [back] true -> 0.2 : (y'=3-y) + 0.1 : true;
      [] y=3 -> 1 : (y'=1);
    endmodule
    rewards true : x + 4*y + x*y; endrewards)",
                                     "R=? [ C<=3 ]");
  const Result result = simulate_plain(problem, {.samples = 200'000, .threads = 1});
  EXPECT_NEAR(result.estimate.value(), solve_truncation(problem).summary().value.value(),
              4.5 * result.std_error.value());
  EXPECT_EQ(simulate_plain(problem, {.samples = 200'000, .threads = 2}).estimate, result.estimate);
}

TEST(SynchronisedSteps, PathsThatKeepInStepStillHaveValuesOfTheirOwn) {
  // Up to c=3 all paths take the same branches, but for the first draw. Then the coin parts them.
  const Problem problem = problem_of(R"(
    dtmc
    module clock
      c : [0..6]; coin : bool;
      [go] c<3 -> (c'=c+1);
      [go] c=3 -> 0.5 : (c'=4) + 0.5 : (c'=4) & (coin'=true);
      [go] c=4 & coin -> (c'=5);
      [go] c=4 & !coin -> (c'=6);
      [go] c=5 -> (c'=6);
    endmodule
    module worker
      y : [0..9];
      [go] c=0 -> 0.25 : (y'=1) + 0.75 : (y'=6);
      [go] c=1 -> (y'=min(y+5, 9));
      [go] c=2 -> (y'=max(y-7, 0));
      [go] c=3 | c=4 -> true;
      [go] c=5 -> (y'=min(y+4, 9));
    endmodule
    rewards true : y; endrewards)",
                                     "R=? [ I=6 ]");
  const Result result = simulate_plain(problem, {.samples = 100'000});
  EXPECT_NEAR(result.estimate.value(), 0.75 * 2 + 0.5 * 4, 4.5 * result.std_error.value());
  EXPECT_NEAR(result.variance.value(), 0.75 + 4, 0.1);
}

/// A counter with a command for each value, which moves together with another module.
std::string counter_beside(const std::string& last_rate) {
  std::string text = "ctmc module a n : [-2..9] init -2; up : bool; x : [0..50];";
  for (int n = -2; n < 9; ++n)
    text += fmt::format(
        "[go] n={} -> {} : (n'=n+1) + (up ? 2 : 0) : (up'=false) & (x'=min(x+1, 50));", n, 3 + n);
  return text + "[go] n>4 -> " + last_rate + R"( : (n'=0) & (up'=true); endmodule
    module b y : [0..1]; [go] true -> 1 : (y'=1-y) + y : true; endmodule
    rewards true : n + x + y; [go] true : 1; endrewards)";
}

TEST(TabulatedSteps, AgreeWithThoseThatEvaluateEachGuard) {
  const Problem looked_up = problem_of(counter_beside("0.5*n"), "R=? [ C<=4 ]");
  // Reading one more variable, for nothing, makes the table too large.
  std::string text = counter_beside("0.5*n + (z>0 ? 1 : 0)");
  text.insert(text.find("n :"), "z : int init 0;");
  const Problem evaluated = problem_of(text, "R=? [ C<=4 ]");
  const auto has_table = [](const Problem& problem) {
    const auto experiment = detail::Experiment::total(problem);
    return experiment.compiled().moves.at(0).parts.at(0).key.has_value();
  };
  ASSERT_TRUE(has_table(looked_up));
  ASSERT_FALSE(has_table(evaluated));

  const double answer = solve_truncation(evaluated).summary().value.value();
  EXPECT_NEAR(solve_truncation(looked_up).summary().value.value() / answer, 1, 1e-9);
  const Result result = simulate_plain(looked_up, {.samples = 100'000});
  EXPECT_NEAR(result.estimate.value(), answer, 4.5 * result.std_error.value());
}

TEST(TabulatedSteps, NoticeAFaultyRate) {
  const Problem problem = problem_of(counter_beside("6-n"), "R=? [ C<=4 ]");
  EXPECT_THAT([&] { simulate_plain(problem, {.samples = 500}); },
              ThrowsMessage<InputError>(HasSubstr("negative")));
}

TEST(PreparedSteps, DrawEachJumpWithItsProbability) {
  const std::vector<double> rates{1, 30, 2, 0.02, 9, 9, 0.5, 14, 4};
  std::string text = "ctmc module m x : [0..9];";
  const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
  for (std::size_t i = 0; i < rates.size(); ++i)
    text += fmt::format("[] x=0 -> {} : (x'={});", rates[i], i + 1);
  const Problem problem = asked(text + " endmodule", {{"until", "x>0"}, {"exit", "x"}});
  const Approximation u = solve_truncation(problem);
  const auto experiment = detail::Experiment::total(problem);
  for (const Method method : {Method::control, Method::importance}) {
    const detail::Guide guide{experiment, u.data(), method};
    const detail::PreparedSteps steps{guide, method};
    detail::QuickState generator = detail::quick_state({1, 0}, 0);
    constexpr int kDraws = 400'000;
    std::map<double, double> weights;
    for (int draw = 0; draw < kDraws; ++draw) {
      detail::PreparedSteps::Leg leg{0, {}, generator};
      std::array legs{&leg};
      steps.follow(legs);
      generator = leg.generator;
      weights[guide.table(0).pay[leg.state]] += leg.weight / kDraws;
    }
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const double chance = rates[i] / total;
      EXPECT_NEAR(weights[i + 1.0], chance,
                  4.5 * std::sqrt(chance * (method == Method::control ? 1 : 5) / kDraws));
    }
  }
}

}  // namespace
}  // namespace zerovar::testing
