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
