// With u = u*, every single path returns u*(start).
#include <gtest/gtest.h>

#include <zerovar/solvers/truncation.hpp>

#include "designer.hpp"
#include "support/models.hpp"

namespace zerovar::testing {
namespace {

using detail::Experiment;

/// A finite queue with a transition reward and a way to fail for good.
std::string finite_queue(const std::string& type) {
  return type + R"(
    module m
      q : [0..6] init 1;
      dead : bool;
      [go] !dead -> 0.3 : (q'=min(q+1,6)) + 0.65 : (q'=max(q-1,0)) + 0.05 : (dead'=true);
    endmodule
    rewards !dead : q; [go] q>2 : 0.5; endrewards)";
}

void expect_every_path_exact(const std::string& model, const std::string& property, Method method,
                             double tolerance) {
  SCOPED_TRACE(model.substr(0, 8) + property);
  const Problem problem = problem_of(model, property);
  const Approximation u = solve_truncation(problem);
  const double truth = u.summary().value.value();
  detail::Run run{{}};
  const detail::Design design =
      detail::Designer{problem, method, &u.data(), run, detail::kInfinity}.first();

  double steps = 0;
  for (const detail::Outcome& path : detail::Sampler{design, run}.next(200).outcomes) {
    const detail::Sample sample = design.sample(path);
    const bool is_cycle = design.experiment->kind() == Experiment::Kind::cycle;
    ASSERT_NEAR(sample.value / (is_cycle ? sample.companion : 1) / truth, 1, tolerance);
    steps += path.steps;
  }
  EXPECT_GT(steps, 100);
}

constexpr std::array kWithoutHorizon{"P=? [ F q=6 ]", "P=? [ q>0 U q=4 ]", "P=? [ G q<4 ]",
                                     "P=? [ X q=2 ]", "R=? [ F dead ]",    "T=? [ F dead ]",
                                     "R=? [ C ]"};
constexpr std::array kWithHorizon{
    "P=? [ F<=9 q=4 ]", "P=? [ q<5 U[3,8] q=3 ]", "P=? [ F>=4 q=3 ]", "P=? [ G[2,7] q>0 ]",
    "P=? [ F=6 q=2 ]",  "R=? [ C<=12 ]",          "R=? [ I=7 ]"};

TEST(ZeroVariance, ControlOnTotalsWithoutAHorizon) {
  for (const char* type : {"dtmc", "ctmc"}) {
    for (const char* property : kWithoutHorizon)
      expect_every_path_exact(finite_queue(type), property, Method::control, 1e-10);
  }
}

TEST(ZeroVariance, ControlWithAHorizon) {
  for (const char* property : kWithHorizon) {
    expect_every_path_exact(finite_queue("dtmc"), property, Method::control, 1e-10);
    // In continuous time u is exact only up to its interpolation.
    expect_every_path_exact(finite_queue("ctmc"), property, Method::control, 1e-6);
  }
}

TEST(ZeroVariance, ControlInTheLongRun) {
  for (const char* model : {kThreeStateDtmc, kThreeStateCtmc}) {
    expect_every_path_exact(model, "R=? [ S ]", Method::control, 1e-10);
    expect_every_path_exact(model, "S=? [ x=1 ]", Method::control, 1e-10);
  }
}

TEST(ZeroVariance, ControlOverWindows) {
  for (const char* model : {kThreeStateDtmc, kThreeStateCtmc}) {
    const Problem problem = problem_of(model, "R=? [ S ]");
    const Approximation u = solve_truncation(problem);
    detail::Run run{{}};
    const detail::Design design =
        detail::Designer{problem, Method::control, &u.data(), run, detail::kInfinity}.windows(64);
    for (const detail::Outcome& path : detail::Sampler{design, run}.next(50).outcomes) {
      ASSERT_NEAR(design.sample(path).value, u.summary().value.value(), 1e-10);
    }
  }
}

TEST(ZeroVariance, ImportanceOnTotalsThatEnd) {
  for (const char* type : {"dtmc", "ctmc"}) {
    for (const char* property : {"P=? [ F q=6 ]", "P=? [ q>0 U q=4 ]", "P=? [ G q<4 ]",
                                 "P=? [ X q=2 ]", "T=? [ F dead ]", "T=? [ F dead | q=3 ]"}) {
      expect_every_path_exact(finite_queue(type), property, Method::importance, 1e-10);
    }
  }
  expect_every_path_exact(kThreeStateDtmc, "R=? [ F x=2 ]", Method::importance, 1e-10);
  expect_every_path_exact(kThreeStateCtmc, "R=? [ F x=2 ]", Method::importance, 1e-10);
  expect_every_path_exact(kQueue, "P=? [ q>0 U q=200 ]", Method::importance, 1e-10);
}

TEST(ZeroVariance, ImportanceWithAHorizonInDiscreteTime) {
  for (const char* property : kWithHorizon)
    expect_every_path_exact(finite_queue("dtmc"), property, Method::importance, 1e-10);
}

}  // namespace
}  // namespace zerovar::testing
