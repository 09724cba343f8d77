#include <gtest/gtest.h>

#include <cmath>

#include "walk/breaks.hpp"
#include "walk/step_mean.hpp"

namespace zerovar::detail {
namespace {

using Family = Distribution::Family;

Distribution large_sample() {
  std::vector<double> values(5000);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = std::pow(static_cast<double>(i) / 2000, 1.7);
  return Distribution::weighted(Family::discrete, values, std::vector<double>(values.size(), 1));
}

TEST(Quadrature, GivesTheMomentsOfEveryFamily) {
  for (const Distribution& law :
       {Distribution{Family::gamma, 1, 2}, Distribution{Family::gamma, 0.1, 1e-6},
        Distribution{Family::gamma, 400, 1e6}, Distribution{Family::uniform, -1, 3},
        Distribution{Family::normal, 5, 0.1}, Distribution{Family::lognormal, -1, 2},
        Distribution{Family::weibull, 0.3, 2}, Distribution{Family::weibull, 8, 2},
        Distribution{Family::pareto, 2.6, 3},
        Distribution::weighted(Family::hyperexponential, {100, 0.01}, {99, 1}), large_sample()}) {
    for (const double sign : {1.0, -1.0}) {
      std::array<double, 3> moments{};
      Quadrature{law, sign}.for_nodes({}, [&](double x, double weight) {
        for (std::size_t k = 0; k < 3; ++k)
          moments[k] += weight * std::pow(sign * x - law.mean(), k);
      });
      SCOPED_TRACE(static_cast<int>(law.family));
      EXPECT_NEAR(moments[0], 1, 1e-10);
      EXPECT_NEAR(moments[1] / std::sqrt(law.variance()), 0, 1e-10);
      EXPECT_NEAR(moments[2] / law.variance(), 1, 1e-9);
    }
  }
}

TEST(Quadrature, KeepsItsDigitsFarOutInATail) {
  EXPECT_NEAR(Quadrature({Family::gamma, 1, 1}, 1).chance_within({300, kInfinity}) / std::exp(-300),
              1, 1e-9);
}

TEST(Quadrature, SumsAPartOfALargeSampleExactly) {
  const Distribution law = large_sample();
  double direct = 0;
  for (const double x : law.values) direct += x >= 0.3 && x < 4 ? std::pow(x, 5) / 5000 : 0;
  double by_groups = 0;
  int nodes = 0;
  Quadrature{law, 1}.for_nodes({0.3, 4}, [&](double x, double weight) {
    by_groups += weight * std::pow(x, 5);
    ++nodes;
  });
  EXPECT_NEAR(by_groups / direct, 1, 1e-12);
  EXPECT_LT(nodes, 150);
}

TEST(Walk, FindsCramersRootWithoutAClosedForm) {
  // A Weibull law of shape 1 is exponential, but is integrated numerically.
  for (const double load : {0.1, 0.9, 0.9999}) {
    const Walk walk{{Family::weibull, 1, 1}, {Family::weibull, 1, 1 / load}, 0};
    EXPECT_NEAR(walk.decay_rate(1) / (1 - load), 1, 1e-6);
    EXPECT_EQ(walk.decay_rate(-1), 0);
  }
  EXPECT_NEAR(Walk({Family::normal, 0.5, 2}, Distribution::constant(0), 0).decay_rate(-1), 0.25,
              1e-12);
  EXPECT_EQ(Walk({Family::lognormal, 0, 1}, Distribution::constant(5), 0).decay_rate(1), 0);
  EXPECT_EQ(Walk({Family::uniform, 0, 1}, Distribution::constant(5), 0).decay_rate(1), kInfinity);
}

TEST(Walk, FindsTheBreaksOfANarrowWindowAndOfAnEquality) {
  const Walk walk{{Family::gamma, 1, 1}, {Family::gamma, 1, 0.5}, 0};
  const Expression w = Expression::variable(0);
  EXPECT_EQ(breaks_in(std::array{less(absolute(w - 5), 0.25), equal(w, 700)}, walk, 1e6),
            (std::vector<double>{0, 4.75, 5, 5.25, 700}));
}

TEST(Walk, FindsABreakWhateverItsDigits) {
  const Walk walk{{Family::gamma, 1, 1}, {Family::gamma, 1, 0.5}, 0};
  for (const double level : {1e-6, 0.5, 1.0, 1.05, 1.9999, 2.0, 17.0, 1e6})
    EXPECT_EQ(breaks_in(std::array{less(level, Expression::variable(0))}, walk, 1e9).back(), level);
}

// For M/M/1, X has the density c exp(-x) above 0 and c exp(load x) below, with c = load / (1 +
// load).
TEST(StepMean, IsAsCloseAsItsErrorsSayForAFunctionThatJumps) {
  constexpr double kLoad = 0.6;
  const Walk walk{{Family::gamma, 1, 1}, {Family::gamma, 1, kLoad}, 0};
  const Piecewise u = fit_pieces([](double w) { return Probe{w >= 30 ? 1.0 : 0.0, 0}; },
                                 {1e-9, 30, 60}, {1e-9, 30}, 1e6);
  const StepMean mean = mean_after_step(u, walk, 1e9);
  for (int i = 0; i < 500; ++i) {
    const double w = 0.1003 * i;
    const double exact =
        w < 30 ? kLoad / (1 + kLoad) * std::exp(w - 30) : -std::exp(kLoad * (30 - w)) / (1 + kLoad);
    EXPECT_NEAR(mean.change.at(w), exact, mean.change.piece_at(w).error) << w;
    EXPECT_LT(mean.change.piece_at(w).error, 1e-7 * std::abs(exact)) << w;
  }
}

}  // namespace
}  // namespace zerovar::detail
