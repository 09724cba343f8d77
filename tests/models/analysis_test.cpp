#include <gtest/gtest.h>

#include "chain/distance.hpp"
#include "chain/factored_weight.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {
namespace {

/// x is in [-2..5], y in [1..4], and n is unbounded.
struct Analysis : ::testing::Test {
  Chain chain{.time = Time::continuous,
              .variables = {{"x", 0, -2, 5}, {"y", 1, 1, 4}, {"n"}},
              .actions = {}};
  Expression x = Expression::variable(0);
  Expression y = Expression::variable(1);
  Expression n = Expression::variable(2);
};

void expect_range(Range actual, double low, double high) {
  EXPECT_EQ(actual.low, low);
  EXPECT_EQ(actual.high, high);
}

TEST_F(Analysis, RangesFollowTheDeclarations) {
  expect_range(range_of(x * y - 1, chain), -9, 19);
  expect_range(range_of(x / y, chain), -2, 5);
  expect_range(range_of(y / x, chain), -kInfinity, kInfinity);
  expect_range(range_of(select(less(n, 3), y, 0), chain), 0, 4);
  expect_range(range_of(minimum(n, 7), chain), -kInfinity, 7);
}

TEST_F(Analysis, RangeOfATotalCoversEveryWayToEnd) {
  const auto range_of_total = [&](const Total& total) {
    return range_of(Question{.measure = total}, chain.time, chain.variables);
  };
  const Total bounded{.phases = {{.length = 10, .until = less(n, 0), .exit = x, .running = y}},
                      .terminal = 9};
  expect_range(range_of_total(bounded), -2, 49);
  const Total reach{.phases = {{.until = less(n, 0), .exit = 1}}};
  expect_range(range_of_total(reach), 0, 1);
  const Total cost{.phases = {{.until = less(n, 0), .running = y}}, .never_ending = kInfinity};
  expect_range(range_of_total(cost), 0, kInfinity);
}

TEST_F(Analysis, DistanceIsReadOffTheFormula) {
  const auto distance = [](const Expression& target) {
    return evaluate(distance_to_nonzero(target), std::array{0.0, 1.0, 10.0});
  };
  EXPECT_EQ(distance(less_equal(40, n + x)), 30);
  EXPECT_EQ(distance(equal(x, 5) & equal(n, 7)), 8);
  EXPECT_EQ(distance(equal(x, 5) | equal(n, 7)), 3);
  EXPECT_EQ(distance(!less_equal(y, 3)), 3);
  EXPECT_EQ(distance(select(less(n, 5), 2.5, 0)), 6);
  EXPECT_EQ(distance(less(n, 20)), 0);
}

TEST_F(Analysis, BeingNearAFailureIsNoProgress) {
  const Expression target = less_equal(50, n);
  const Question question{
      .measure = Total{.phases = {{.until = target | less_equal(n, 0), .exit = target}}}};
  EXPECT_EQ(evaluate(distance_to_reward(question), std::array{0.0, 1.0, 10.0}), 40);
}

TEST_F(Analysis, FactoredWeightsKeepTheirValue) {
  const std::array guards{Expression{1}, less(0, x), less(0, n) & less_equal(1, x) & less(y, 3),
                          less(1, n)};
  const std::array weights{Expression{2.5}, Expression{-1}, 0.5 * x * n * 4,
                           n * n,           3 * (y / x),    -2 * x};
  for (const Expression& guard : guards) {
    for (const Expression& weight : weights) {
      const auto [scale, rest] = factor_weight(guard, weight, chain);
      EXPECT_GT(scale, 0);
      for (const std::array<double, 3>& state :
           {std::array{-2.0, 1.0, -3.0}, {0, 2, 4}, {3, 2, 1}, {5, 4, 6}}) {
        EXPECT_DOUBLE_EQ(scale * evaluate(rest, state), evaluate(select(guard, weight, 0), state));
      }
    }
  }
}

}  // namespace
}  // namespace zerovar::detail
