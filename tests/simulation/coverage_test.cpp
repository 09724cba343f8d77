// A 95% interval contains the truth 95% of the time, stopping rule included.
#include <gtest/gtest.h>

#include <functional>

#include <zerovar/coupling/solve.hpp>
#include <zerovar/simulation/simulate.hpp>
#include <zerovar/solvers/truncation.hpp>

#include "support/models.hpp"

namespace zerovar::testing {
namespace {

constexpr int kSeeds = 200;
/// Honest intervals cover less often than this one time in 1000, and 85% intervals nearly always.
constexpr int kFewestCovering = 180;

using Simulator = std::function<Result(const Options&)>;

/// Returns how many cover, so that a test can also tell if intervals are needlessly wide.
int expect_coverage(const Simulator& simulate, double truth, double rel_error) {
  int covering = 0;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const Result result =
        simulate({.rel_error = rel_error, .seed = static_cast<std::uint64_t>(seed), .threads = 1});
    EXPECT_EQ(result.status, Status::converged) << "seed " << seed;
    EXPECT_GT(result.interval.high, result.interval.low);
    covering += result.interval.low <= truth && truth <= result.interval.high ? 1 : 0;
  }
  EXPECT_GE(covering, kFewestCovering);
  ::testing::Test::RecordProperty("covering", covering);
  return covering;
}

Simulator plain(const std::string& model, const char* property) {
  return [problem = problem_of(model, property)](const Options& options) {
    return simulate_plain(problem, options);
  };
}

Simulator guided(decltype(&simulate_control) simulate, const char* model, const char* property,
                 std::uint64_t states, double most_leaving = 1) {
  const Problem problem = problem_of(model, property);
  const Approximation u = solve_truncation(problem, {.states = states});
  EXPECT_GT(u.summary().residual, 0);
  EXPECT_LE(u.summary().residual, most_leaving);
  return [=](const Options& options) { return simulate(problem, u, options); };
}

Simulator fitted(decltype(&simulate_control) simulate, const char* model, const char* property,
                 const char* solver, std::uint64_t resolution) {
  const Problem problem = problem_of(model, property);
  const Approximation u = solve(problem, {.solver = solver, .resolution = resolution});
  return [=](const Options& options) { return simulate(problem, u, options); };
}

TEST(SlowCoverage, ControlWithARoughBasis) {
  expect_coverage(fitted(simulate_control, kTandem, "R=? [ S ]", "galerkin", 4), 1.5, 0.03);
}

TEST(SlowCoverage, ImportanceWithTheMeanField) {
  expect_coverage(fitted(simulate_importance, kImmigration, "P=? [ F[1,1] n>=20 ]", "fluid", 2),
                  poisson_tail(-4 * std::expm1(-1), 20), 0.1);
}

TEST(SlowCoverage, PlainTotal) {
  EXPECT_LT(expect_coverage(plain(kQueue, "T=? [ F q=0 ]"), 1, 0.03), kSeeds);
}

TEST(SlowCoverage, PlainWithFewHits) {
  expect_coverage(plain(kQueue, "P=? [ q>0 U q=10 ]"), queue_overflow(10), 0.5);
}

TEST(SlowCoverage, PlainPathsThatAreMuchAlikeButForARareOne) {
  const std::string model = R"(dtmc module m n : [0..7]; heads : bool;
      [] n=0 -> 0.0004 : (n'=7) + 0.9996 : (n'=1);
      [] n>0 & n<7 -> 0.5 : (n'=n+1) & (heads'=true) + 0.5 : (n'=n+1) & (heads'=false);
    endmodule rewards n=1 : 500; heads : 1; endrewards)";
  expect_coverage(plain(model, "R=? [ F n=7 ]"), 0.9996 * 502.5, 2e-4);
}

TEST(SlowCoverage, PlainWithADiscountThatEndsPathsByRoulette) {
  const Problem problem = asked(kWalk, {{"discount_factor", "0.5"}, {"running", "x^2"}});
  expect_coverage([&](const Options& options) { return simulate_plain(problem, options); },
                  0.84 * 2 + 0.16 * 6, 0.05);
}

TEST(SlowCoverage, ControlFromTheExitsWithWeightsThatGrow) {
  const Problem problem =
      asked(kWalk, {{"discount_factor", "3"}, {"horizon", "10"}, {"terminal", "x^2"}});
  const Approximation u = solve_truncation(problem, {.states = 6});
  expect_coverage([&](const Options& options) { return simulate_control(problem, u, options); },
                  std::pow(3, 10) * 24.4, 0.05);
}

TEST(SlowCoverage, PlainOverCycles) {
  EXPECT_LT(expect_coverage(plain(kTandem, "R=? [ S ]"), 1.5, 0.05), kSeeds);
}

TEST(SlowCoverage, PlainFromAFarStart) {
  // The start is never seen again, and the way down from it takes 300 steps.
  const std::string model = R"(ctmc module m q : int init 100;
      [] true -> 1 : (q'=q+1); [] q>0 -> 2 : (q'=q-1); endmodule rewards true : q; endrewards)";
  expect_coverage(plain(model, "R=? [ S ]"), 1, 0.05);
}

TEST(SlowCoverage, PlainWithTwoClosedClasses) {
  expect_coverage(plain(kTwoClasses, "R=? [ S ]"), kTwoClassesAverage, 0.03);
}

TEST(SlowCoverage, PlainOnAPeriodicChain) {
  const std::string model =
      "dtmc module m x : [-1..10] init -1; [] true -> (x'=mod(x+1,11)); endmodule";
  expect_coverage(plain(model, "S=? [ x=3 ]"), 1.0 / 11, 0.01);
}

TEST(SlowCoverage, ControlFromACoarseTable) {
  expect_coverage(guided(simulate_control, kImmigration, "P=? [ F=2 n>=6 ]", 5),
                  poisson_tail(4 * (1 - std::exp(-2)), 6), 0.05);
}

TEST(SlowCoverage, ControlWhereAlmostNoPathLeavesTheTable) {
  const int covering =
      expect_coverage(guided(simulate_control, kImmigration, "R=? [ I=2 ]", 20, 1e-7),
                      4 * (1 - std::exp(-2)), 0.01);
  EXPECT_LT(covering, kSeeds);
}

TEST(SlowCoverage, ControlWhereAlmostNoCycleLeavesTheTable) {
  EXPECT_LT(expect_coverage(guided(simulate_control, kTandem, "R=? [ S ]", 300, 1e-5), 1.5, 0.01),
            395);
}

TEST(SlowCoverage, ImportanceFromACoarseTable) {
  const double truth =
      solve_truncation(problem_of(kTandem, "P=? [ a+b>0 U a+b=9 ]")).summary().value.value();
  expect_coverage(guided(simulate_importance, kTandem, "P=? [ a+b>0 U a+b=9 ]", 30), truth, 0.1);
}

TEST(SlowCoverage, ImportanceWithAHorizon) {
  expect_coverage(guided(simulate_importance, kImmigration, "P=? [ F=1 n>=14 ]", 16),
                  poisson_tail(4 * (1 - std::exp(-1)), 14), 0.05);
}

TEST(SlowCoverage, ImportanceOnARareLongRunProbability) {
  expect_coverage(guided(simulate_importance, kQueue, "S=? [ q>=12 ]", 15, 1e-4), 0x1p-12, 0.05);
}

}  // namespace
}  // namespace zerovar::testing
