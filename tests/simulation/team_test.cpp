// Threads stand in for the processes of a team.
#include <gmock/gmock.h>

#include <algorithm>
#include <barrier>
#include <future>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/simulation/simulate.hpp>
#include <zerovar/solvers/truncation.hpp>

#include "support/models.hpp"
#include "support/queues.hpp"

namespace zerovar::testing {
namespace {

/// Each rank's result, or its exception.
template <class Task>
std::vector<std::future<Result>> in_team(unsigned size, Options options, const Task& task) {
  std::barrier meeting{size};
  std::vector<std::span<const std::byte>> offered(size);
  std::vector<std::future<Result>> results;
  options.threads = 1;
  options.team.size = size;
  for (unsigned rank = 0; rank < size; ++rank) {
    options.team.rank = rank;
    options.team.gather = [&, rank](auto own, auto all) {
      offered[rank] = own;
      meeting.arrive_and_wait();
      for (unsigned other = 0; other < size; ++other) {
        EXPECT_EQ(offered[other].size(), own.size());
        std::ranges::copy(offered[other].first(std::min(own.size(), offered[other].size())),
                          all.subspan(other * own.size()).begin());
      }
      meeting.arrive_and_wait();
    };
    results.push_back(std::async(std::launch::async, task, options));
  }
  for (const auto& result : results) result.wait();
  return results;
}

void expect_same_digits(const Problem& problem, const Options& options) {
  SCOPED_TRACE(problem.question());
  const Result alone = estimate(problem, options);
  EXPECT_GT(alone.samples, 0);
  for (auto& rank :
       in_team(3, options, [&](const Options& own) { return estimate(problem, own); })) {
    const Result result = rank.get();
    EXPECT_EQ(result.estimate, alone.estimate);
    EXPECT_EQ(result.interval.high, alone.interval.high);
    EXPECT_EQ(result.steps, alone.steps);
    EXPECT_EQ(result.warnings, alone.warnings);
  }
}

TEST(Team, GivesTheDigitsOfOneProcess) {
  expect_same_digits(problem_of(kTandem, "R=? [ C<=3 ]"),
                     {.samples = 1001, .method = Method::plain});
  expect_same_digits(problem_of(kTandem, "R=? [ I=1 ]"), {.samples = 2, .method = Method::plain});
  for (const Method method : {Method::control, Method::importance}) {
    expect_same_digits(
        problem_of(kTandem, "P=? [ a+b>0 U a+b=9 ]"),
        {.samples = 500, .method = method, .solver = "truncation", .resolution = 20});
  }
  // With a warning, which names the deadlock of the earliest path.
  expect_same_digits(problem_of("dtmc module m x : [0..3]; [] x=0 -> 1/3 : (x'=1) + 1/3 : (x'=2) + "
                                "1/3 : (x'=3); endmodule",
                                "P=? [ F x=1 ]"),
                     {.samples = 300, .method = Method::plain});
}

TEST(SlowTeam, GivesTheDigitsOfOneProcessForFitsAndQueues) {
  expect_same_digits(problem_of(kTandem, "R=? [ S ]"),
                     {.samples = 2000, .method = Method::control, .solver = "galerkin"});
  expect_same_digits(problem_of(kTandem, "P=? [ a+b>0 U a+b=20 ]"),
                     {.samples = 500, .method = Method::importance, .solver = "aggregation"});
  expect_same_digits(long_run_of(mm1(0.5)), {.samples = 2000});
}

TEST(Team, PathsThatStartInsideALeakingTableOweNothingToTheirNeighbours) {
  const Problem problem = asked(R"(dtmc module m x : [0..4];
      [] x=0 -> 0.5 : (x'=1) + 0.25 : (x'=2) + 0.25 : (x'=3);
      [] x=1 -> 0.5 : true + 0.5 : (x'=4);
      [] x=2 | x=3 -> 0.9 : true + 0.1 : (x'=4); endmodule)",
                                {{"until", "x=4"}, {"running", "1"}});
  for (const Method method : {Method::control, Method::importance}) {
    const Options options{
        .samples = 256, .method = method, .solver = "truncation+galerkin", .resolution = 2};
    expect_same_digits(problem, options);
    const Result result = estimate(problem, options);
    EXPECT_NEAR(result.estimate.value(), 7, 4.5 * result.std_error.value() + 1e-6);
  }
}

TEST(Team, AllMeetAnErrorThatOnlyOnePathDoes) {
  const Problem problem =
      problem_of("dtmc module m x : [0..1]; [] true -> 0.999 : true + 0.001 : (x'=x+2); endmodule",
                 "P=? [ F<=1 x=1 ]");
  for (auto& rank : in_team(2, {.samples = 20'000},
                            [&](const Options& own) { return simulate_plain(problem, own); }))
    EXPECT_THROW(rank.get(), InputError);
}

TEST(Team, RankZeroGoesOnAloneIfAnotherHasADifferentU) {
  const Problem problem = problem_of(kTandem, "R=? [ C<=3 ]");
  const auto task = [&](const Options& own) {
    return simulate_control(problem, solve_truncation(problem, {.states = 10 + own.team.rank}),
                            own);
  };
  int partings = 0;
  Options options{.samples = 500};
  options.team.on_parting = [&] { ++partings; };
  const Result first = in_team(2, options, task).front().get();
  EXPECT_EQ(first.estimate, task(options).estimate);
  EXPECT_EQ(first.status, Status::converged);
  EXPECT_EQ(partings, 1);
}

TEST(Team, OneThatIsInterruptedEndsTheRunForAll) {
  const Problem problem = problem_of(kTandem, "R=? [ C<=3 ]");
  const auto task = [&](Options own) {
    own.should_stop = [&] { return own.team.rank == 1; };
    return simulate_plain(problem, own);
  };
  EXPECT_EQ(in_team(2, {.rel_error = 1e-9}, task).front().get().status, Status::interrupted);
}

}  // namespace
}  // namespace zerovar::testing
