#include <gtest/gtest.h>

#include <cmath>

#include "statistics/interval.hpp"
#include "statistics/tally.hpp"

namespace zerovar::detail {
namespace {

/// Of the quantiles of a law, at even steps.
template <class Quantile>
Tail tail_of(Quantile quantile, int count) {
  std::vector<Sample> samples(count);
  for (int i = 0; i < count; ++i) samples[i] = {quantile((i + 0.5) / count)};
  Tally tally;
  tally.add(samples);
  return tally.tail();
}

TEST(Tally, MomentsSurviveALargeOffsetAndATinyScale) {
  for (const auto& [offset, scale] : {std::pair{1e9, 1.0}, {0.0, 1e-250}}) {
    Tally tally{0.5 * scale};
    tally.add(
        std::vector<Sample>{{offset + scale, 2}, {offset + 2 * scale, 4}, {offset + 6 * scale, 3}});
    EXPECT_NEAR((tally.mean_value() - offset) / scale, 3, 1e-9);
    EXPECT_NEAR(tally.variance(0) / scale / scale, 7, 1e-9);
    EXPECT_NEAR(tally.covariance() / scale, 0.5, 1e-9);
    EXPECT_NEAR(tally.variance(scale) / scale / scale, 7, 1e-9);
  }
}

TEST(Tally, TellsLightTailsFromHeavyOnes) {
  const Tail exponential = tail_of([](double p) { return -std::log(p); }, 10'000);
  EXPECT_TRUE(exponential.is_light());
  EXPECT_NEAR(exponential.skewness, 2, 0.05);
  const Tail pareto = tail_of([](double p) { return std::pow(p, -0.8); }, 10'000);
  EXPECT_FALSE(pareto.is_light());
  EXPECT_NEAR(pareto.exponent, 0.8, 0.05);
}

TEST(Tally, ARareEventNeedsEnoughHits) {
  EXPECT_TRUE(tail_of([](double /*p*/) { return 3.0; }, 1000).is_flat);
  EXPECT_FALSE(tail_of([](double p) { return p < 0.02 ? 1.0 : 0.0; }, 1000).is_light());
  EXPECT_TRUE(tail_of([](double p) { return p < 0.04 ? 1.0 : 0.0; }, 1000).is_light());
}

TEST(Interval, LeansTowardTheLongTail) {
  const Range even = student_margin(1, 10, 0, 0.95);
  EXPECT_NEAR(even.high, 2.262157, 1e-6);
  EXPECT_EQ(even.low, -even.high);
  const Range leaning = student_margin(1, 10, -1, 0.95);
  EXPECT_EQ(leaning.high, even.high);
  EXPECT_LT(leaning.low, even.low - 0.5);
}

TEST(Interval, BoundsTheChanceOfWhatWasSeldomSeen) {
  EXPECT_NEAR(chance_at_most(0, 1000, 0.95), 3.6889e-3, 1e-7);
  EXPECT_NEAR(chance_at_most(5, 1000, 0.95), 11.668e-3, 1e-6);
  EXPECT_EQ(chance_at_most(0, 2, 0.95), 1);
}

}  // namespace
}  // namespace zerovar::detail
