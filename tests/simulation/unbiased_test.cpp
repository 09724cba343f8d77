// A bad u may cost time, never correctness.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include <zerovar/simulation/simulate.hpp>
#include <zerovar/solvers/truncation.hpp>

#include "approximation/approximation_data.hpp"
#include "designer.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

struct KnownCase {
  const char* model;
  const char* property;
  double truth;
};

std::vector<KnownCase> finite_cases() {
  return {{kThreeStateDtmc, "R=? [ F x=2 ]", 110.0 / 19},
          {kThreeStateDtmc, "R=? [ C<=6 ]", 12.70464},
          {kThreeStateDtmc, "P=? [ x<2 U[5,5] x=2 ]", 0.08702},
          {kThreeStateDtmc, "R=? [ S ]", 2.5625},
          {kThreeStateCtmc, "R=? [ F x=2 ]", 1.5},
          {kThreeStateCtmc, "R=? [ I=1 ]", 2.0867994123562},
          {kThreeStateCtmc, "R=? [ C<=1 ]", 1.858098008501},
          {kThreeStateCtmc, "P=? [ x<2 U[1,3] x=2 ]", std::exp(-1) - std::exp(-3)},
          {kThreeStateCtmc, "P=? [ X x=1 ]", 2.0 / 3},
          {kThreeStateCtmc, "R=? [ S ]", 2.1}};
}

std::vector<KnownCase> infinite_cases() {
  return {{kQueue, "P=? [ q>0 U q=7 ]", queue_overflow(7)},
          {kQueue, "R{\"served\"}=? [ F q=0 ]", 2},
          {kQueue, "S=? [ q>=3 ]", 0.125},
          {kTandem, "R=? [ S ]", 1.5},
          {kWalk, "R=? [ I=10 ]", 10 * 0.84 + 16},
          {kWalk, "P=? [ F[4,4] x=0 ]", 6 * 0.21 * 0.21},
          {kImmigration, "R=? [ C<=2 ]", 4 * (1 + std::exp(-2))},
          {kImmigration, "P=? [ F=2 n>=5 ]", poisson_tail(4 * (1 - std::exp(-2)), 5)}};
}

/// Each value is off by a random factor of up to `factor`, and the simulator is told nothing.
Approximation distorted(const Approximation& exact, double factor) {
  detail::ApproximationData u = exact.data();
  u.is_exact = false;
  u.bounds = {};
  std::mt19937 generator{1};
  const auto distort = [&](detail::ValueTable& table) {
    table.zeros_are_exact = false;
    std::vector<double> factors(table.width);
    for (double& each : factors)
      each = std::pow(factor, static_cast<double>(generator() % 201) / 100 - 1);
    for (std::size_t i = 0; i < table.values.size(); ++i)
      table.values[i] *= factors[i % table.width];
    if (!table.slopes.empty()) table.integrate();
  };
  for (detail::ValueTable& table : u.phases) distort(table);
  for (detail::ValueTable& table : u.steering) distort(table);
  if (u.regeneration) distort(u.regeneration->excess);
  return Approximation{u};
}

/// A bias of 3% would fail this, and chance one time in 100,000.
void expect_unbiased(const Result& result, double truth) {
  SCOPED_TRACE(result.question);
  ASSERT_EQ(result.status, Status::converged);
  EXPECT_GT(result.std_error.value(), 0);
  EXPECT_LT(result.std_error.value(), 0.006 * truth);
  EXPECT_NEAR(result.estimate.value(), truth, 4.5 * result.std_error.value());
}

TEST(Unbiased, PlainSimulation) {
  for (const auto& cases : {finite_cases(), infinite_cases()}) {
    for (const auto& [model, property, truth] : cases)
      expect_unbiased(simulate_plain(problem_of(model, property)), truth);
  }
}

TEST(Unbiased, ControlWithADistortedU) {
  for (const auto& [model, property, truth] : finite_cases()) {
    if (std::string_view{property}.find(" X ") != std::string_view::npos)
      continue;  // u is the payoff.
    const Problem problem = problem_of(model, property);
    expect_unbiased(simulate_control(problem, distorted(solve_truncation(problem), 5)), truth);
  }
}

TEST(Unbiased, ImportanceWithADistortedU) {
  for (const auto& [model, property, truth] : finite_cases()) {
    if (std::string_view{property}.find(" X ") != std::string_view::npos)
      continue;  // u is the payoff.
    const Problem problem = problem_of(model, property);
    expect_unbiased(simulate_importance(problem, distorted(solve_truncation(problem), 2)), truth);
  }
}

TEST(Unbiased, ImportanceWithAUThatIsZeroWhereItShouldNotBe) {
  const Problem problem = problem_of(kQueue, "P=? [ q>0 U q=5 ]");
  detail::ApproximationData u = distorted(solve_truncation(problem), 1).data();
  u.phases[0].values[2] = 0;
  expect_unbiased(simulate_importance(problem, Approximation{u}), queue_overflow(5));
}

TEST(Unbiased, FromTheExitsOfATinyTable) {
  for (const auto& [model, property, truth] : infinite_cases()) {
    const Problem problem = problem_of(model, property);
    const Approximation u = solve_truncation(problem, {.states = 3});
    ASSERT_TRUE(u.data().exits) << property;
    expect_unbiased(simulate_control(problem, u), truth);
    expect_unbiased(simulate_importance(problem, u), truth);
  }
}

TEST(Unbiased, TheMartingaleHasMeanZeroInAndOutOfTheTable) {
  for (const auto& [model, property, truth] : infinite_cases()) {
    const Problem problem = problem_of(model, property);
    const Approximation u = solve_truncation(problem, {.states = 3});
    detail::Run run{{}};
    detail::Design design =
        detail::Designer{problem, Method::control, &u.data(), run, detail::kInfinity}.first();
    design.method = Method::control;
    detail::Tally tally;
    for (const detail::Outcome& path : detail::Sampler{design, run}.next(20'000).outcomes) {
      tally.add(std::array{detail::Sample{path.martingale}});
    }
    EXPECT_NEAR(tally.mean_value(), 0, 4.5 * std::sqrt(tally.variance(0) / tally.count()))
        << property;
  }
}

TEST(Unbiased, RouletteEndsPathsThatTheNewMeasureWouldNot) {
  // The way out is from a state that pays nothing, so the ideal measure never takes it.
  const Problem problem = problem_of(R"(dtmc module m x : [0..2];
      [] x=0 -> (x'=1);
      [] x=1 -> 0.75 : (x'=0) + 0.25 : (x'=2); endmodule
      rewards x=0 : 1; endrewards)",
                                     "R=? [ F x=2 ]");
  const Result result = simulate_importance(problem, solve_truncation(problem));
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value(), 4, 1e-6);
}

TEST(Unbiased, SynchronisedBranchesAreChosenIndependently) {
  std::string model =
      "dtmc module m0 x0 : [0..1]; [toss] true -> 0.2 : (x0'=1) + 0.8 : (x0'=0); endmodule\n";
  std::string sum = "x0";
  for (int i = 1; i < 40; ++i) {
    model += fmt::format("module m{0} = m0 [ x0=x{0} ] endmodule\n", i);
    sum += fmt::format("+x{}", i);
  }
  model += fmt::format("rewards true : pow({} - 8, 2); endrewards", sum);
  expect_unbiased(simulate_plain(problem_of(model, "R=? [ I=1 ]")), 40 * 0.2 * 0.8);
}

}  // namespace
}  // namespace zerovar::testing
