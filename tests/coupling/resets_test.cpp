// A chain that changes at set times, under every solver and method.
#include <gtest/gtest.h>

#include <cmath>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/solve.hpp>
#include <zerovar/simulation/sample.hpp>

#include "support/models.hpp"
#include "support/sbml.hpp"

namespace zerovar::testing {
namespace {

/// Immigration and death. At time 1 each individual is doubled, and from time 2 on they come at the
/// rate 1.5, not 6.
sbml_text::Network doubled_and_slowed() {
  using sbml_text::reaction;
  return {
      .species = sbml_text::species("X", 4),
      .reactions = reaction("come", "-> X", "(piecewise (piece 6 (lt time 2)) (otherwise 1.5))") +
                   reaction("die", "X ->", "X"),
      .events = sbml_text::event("(geq time 1)", {{"X", "(times 2 X)"}})};
}

double relaxed(double from, double toward) { return toward + (from - toward) * std::exp(-1); }

double mean_at(int time) {
  if (time == 1) return 2 * relaxed(4, 6);
  return relaxed(mean_at(time - 1), time == 2 ? 6 : 1.5);
}

/// Over a unit of time, the mean's integral is the immigration less the mean's rise.
double integral_to_three() { return 6 - (relaxed(4, 6) - 4) + 6 + 1.5 - (mean_at(3) - mean_at(1)); }

struct Technique {
  Method method;
  const char* solver;
  std::optional<std::uint64_t> resolution{};
  bool is_coarse = false;  // If so, it need not lower the variance.
};

TEST(SlowResets, EverySolverAndMethodFindsTheMeans) {
  for (const auto& [property, exact] :
       std::map<std::string, double>{{"R=? [ I=1 ]", mean_at(1)},
                                     {"R=? [ I=3 ]", mean_at(3)},
                                     {"R=? [ C<=3 ]", integral_to_three()}}) {
    const Problem problem = problem_of(doubled_and_slowed().text(), property);
    const Result plain = estimate(problem, {.samples = 100'000, .method = Method::plain});
    EXPECT_NEAR(plain.estimate.value(), exact, 4.5 * plain.std_error.value()) << property;
    for (const auto& [method, solver, resolution, is_coarse] :
         std::vector<Technique>{{Method::control, "truncation", 40, true},
                                {Method::control, "truncation", 400},
                                {Method::control, "galerkin"},
                                {Method::control, "fluid"},
                                {Method::control, "aggregation", {}, true},
                                {Method::control, "galerkin+fluid"},
                                {Method::control, "truncation+fluid", 20},
                                {Method::importance, "truncation", 400},
                                {Method::importance, "truncation+fluid", 12},
                                {Method::importance, "truncation+aggregation", 6},
                                {Method::importance, "galerkin"},
                                {Method::importance, "fluid"},
                                {Method::importance, "aggregation"}}) {
      SCOPED_TRACE(property + " " + std::string{name_of(method)} + " " + solver);
      const Result result = estimate(problem, {.samples = 20'000,
                                               .confidence = 0.99999,
                                               .method = method,
                                               .solver = solver,
                                               .resolution = resolution});
      EXPECT_LE(result.interval.low, exact);
      EXPECT_GE(result.interval.high, exact);
      if (method == Method::control && !is_coarse) {
        EXPECT_LT(result.variance.value(), plain.variance.value() / 3);
      }
    }
  }
}

TEST(Resets, TheUsersFormulaReadsTheTimeSinceTheStart) {
  // u is exact, so every path returns the answer.
  const std::string after = "1.5 + (X - 1.5) * exp(t - 3)";
  const std::string between = "1.5 + (4.5 + (X - 6) * exp(t - 2)) * exp(-1)";
  sbml_text::Network network = doubled_and_slowed();
  network.parameters = sbml_text::parameter("late", 0, false);
  network.events = sbml_text::event("(geq time 2)", {{"late", "1"}});
  const Problem problem =
      asked(network.text(), {{"horizon", "3"},
                             {"terminal", "X"},
                             {"approximation", "late=1 ? " + after + " : " + between}});
  const Result result =
      estimate(problem, {.samples = 1000, .method = Method::control, .solver = "formula"});
  EXPECT_NEAR(result.estimate.value(), relaxed(relaxed(relaxed(4, 6), 6), 1.5), 1e-6);
}

TEST(Resets, ARareEventAfterOneIsFoundByImportanceSampling) {
  // All are removed at time 1, so X is then Poisson.
  sbml_text::Network network = doubled_and_slowed();
  network.events = sbml_text::event("(geq time 1)", {{"X", "0"}});
  const Problem problem = problem_of(network.text(), "P=? [ F[2,2] X>=20 ]");
  for (const char* solver : {"truncation", "aggregation", "fluid"}) {
    const Result result =
        estimate(problem, {.rel_error = 0.05, .method = Method::importance, .solver = solver});
    EXPECT_EQ(result.status, Status::converged) << solver;
    EXPECT_NEAR(result.estimate.value() / poisson_tail(relaxed(0, 6), 20), 1, 0.11) << solver;
  }
}

TEST(Resets, ThePredictedVarianceKnowsOfThem) {
  using sbml_text::reaction;
  sbml_text::Network network = doubled_and_slowed();
  network.reactions =
      reaction("come", "-> X", "(max 0 (minus 8 X))") + reaction("die", "X ->", "X");
  const Problem problem = problem_of(network.text(), "R=? [ I=2 ]");
  const Solution solution = examine(solve(problem, {.solver = "truncation", .resolution = 100}));
  const Result plain = estimate(problem, {.samples = 200'000, .method = Method::plain});
  EXPECT_NEAR(solution.guarantees.at(0).variance.value() / plain.variance.value(), 1, 0.02);
}

TEST(Resets, OneThatDrivesACountBelowZeroIsRefused) {
  sbml_text::Network network = doubled_and_slowed();
  network.events = sbml_text::event("(geq time 1)", {{"X", "(minus X 3)"}});
  const Problem problem = problem_of(network.text(), "R=? [ I=2 ]");
  EXPECT_THROW(estimate(problem, {.method = Method::plain}), InputError);
  EXPECT_THROW(solve(problem, {.solver = "truncation"}), InputError);
}

TEST(Resets, OneThatFailsIsRefusedAlsoWhereTheAnswerSeemsSettled) {
  const sbml_text::Network network{
      .species = sbml_text::species("X", 5),
      .events = sbml_text::event("(geq time 1)", {{"X", "(divide X 2)"}})};
  EXPECT_THROW(estimate(problem_of(network.text(), "R=? [ I=2 ]")), InputError);
}

TEST(Resets, OneAtTheEndOfAWindowIsSeenWhateverTheRounding) {
  const sbml_text::Network network{.species = sbml_text::species("X", 0),
                                   .events = sbml_text::event("(geq time 0.9)", {{"X", "1"}})};
  for (int tenths = 0; tenths <= 9; ++tenths) {
    const Problem problem =
        problem_of(network.text(), fmt::format("P=? [ F[0.{},0.9] X=1 ]", tenths));
    EXPECT_EQ(estimate(problem).estimate.value(), 1) << tenths;
  }
  EXPECT_THROW(problem_of(network.text(), "P=? [ F<0.9 X=1 ]"), std::invalid_argument);
}

TEST(Resets, ShowInSampledPaths) {
  std::vector<std::pair<double, double>> points;
  sample(problem_of(doubled_and_slowed().text(), "R=? [ I=3 ]"), {},
         [&](const PathPoint& point) { points.emplace_back(point.time, point.state[0]); });
  const auto reset = std::ranges::find(points, 1.0, &std::pair<double, double>::first);
  ASSERT_NE(reset, points.end());
  EXPECT_EQ(reset->second, 2 * (reset - 1)->second);
  EXPECT_EQ(points.back().first, 3);
}

}  // namespace
}  // namespace zerovar::testing
