#include "approximation/value_table.hpp"

#include <gtest/gtest.h>

namespace zerovar::detail {
namespace {

double cubic(double t) { return 1 + t * (2 - t * (0.5 - 0.1 * t)); }
double slope_of_cubic(double t) { return 2 - t + 0.3 * t * t; }
double integral_of_cubic(double t) { return t * (1 + t * (1 - t * (0.5 / 3 - 0.025 * t))); }

/// State 0 is inside and worth the cubic, state 1 is final and worth 7, and state 2 is outside.
ValueTable cubic_table() {
  ValueTable table{.roles = {Role::inside, Role::final, Role::outside},
                   .pay = {0, 7, 0},
                   .columns = {0, kNoState, kNoState},
                   .grid = {TimeGrid::Kind::smooth, 5},
                   .width = 1};
  table.grid.divide(4);
  for (const double t : table.grid.times) {
    table.values.push_back(cubic(t));
    table.slopes.push_back(slope_of_cubic(t));
  }
  table.integrate();
  return table;
}

TEST(ValueTable, InterpolatesAndIntegratesACubicExactly) {
  const ValueTable table = cubic_table();
  for (const double from : {0.0, 0.1, 1.25, 1.3, 4.9}) {
    EXPECT_NEAR(Reading::at(table, from)(0), cubic(from), 1e-12);
    for (const double to : {from + 0.05, 5.0}) {
      EXPECT_NEAR(Reading::integral(table, from, to)(0),
                  integral_of_cubic(to) - integral_of_cubic(from), 1e-12);
    }
  }
}

TEST(ValueTable, IsConstantWhereFinalAndZeroElsewhere) {
  const ValueTable table = cubic_table();
  EXPECT_EQ(Reading::at(table, 2)(1), 7);
  EXPECT_EQ(Reading::integral(table, 1, 3)(1), 14);
  EXPECT_EQ(Reading::at(table, 2)(2), 0);
  EXPECT_EQ(Reading::at(table, 2)(kNoState), 0);
}

TEST(TimeGrid, FindsTheSliceAboveEveryStep) {
  for (const std::size_t cells : {7, 1000}) {
    TimeGrid grid{TimeGrid::Kind::steps, 1000};
    grid.divide(cells);
    for (int left = 1; left <= 1000; ++left) {
      const std::size_t slice = grid.slice_above(left);
      ASSERT_LT(grid.times[slice - 1], left);
      ASSERT_GE(grid.times[slice], left);
    }
  }
}

}  // namespace
}  // namespace zerovar::detail
