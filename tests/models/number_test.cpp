#include <zerovar/models/number.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

namespace zerovar {
namespace {

TEST(Number, IsADoubleWithinItsRange) {
  const Number value = Number{0.1} * 3 + 0.25 - Number{1} / 7;
  EXPECT_TRUE(value.fits_double());
  EXPECT_EQ(double{value}, 0.1 * 3 + 0.25 - 1.0 / 7);
}

TEST(Number, GoesBeyondADoubleAndComesBack) {
  const Number huge = Number{1e300} * 1e300;
  const Number tiny = Number{1e-300} * 1e-300;
  EXPECT_FALSE(huge.fits_double());
  EXPECT_FALSE(tiny.fits_double());
  EXPECT_NEAR(huge.log(), 600 * std::log(10), 1e-12);
  EXPECT_EQ(double{huge}, std::numeric_limits<double>::infinity());
  EXPECT_EQ(double{tiny}, 0);
  EXPECT_NEAR(huge * tiny, 1, 1e-15);
  EXPECT_NEAR((huge + huge - huge / 2) / huge, 1.5, 1e-15);
  EXPECT_NEAR((Number{1.5e308} + 1.5e308) / 1e308, 3, 1e-15);
  EXPECT_EQ(tiny + 0, tiny);
  EXPECT_EQ(huge - huge, 0);
}

TEST(Number, KeepsItsOrder) {
  const Number huge = Number::exp(5000);
  const Number tiny = Number::exp(-5000);
  EXPECT_LT(0, tiny);
  EXPECT_LT(tiny, 2 * tiny);
  EXPECT_LT(-huge, -1e308);
  EXPECT_LT(huge, 1.5 * huge);
  EXPECT_LT(huge, std::numeric_limits<double>::infinity());
}

TEST(Number, RaisesEToAnyPower) {
  EXPECT_NEAR(Number::exp(1000) / (Number{std::exp(500)} * std::exp(500)), 1, 1e-14);
  EXPECT_NEAR(Number::exp(-1e9).log(), -1e9, 1e-6);
}

}  // namespace
}  // namespace zerovar
