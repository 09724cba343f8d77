#include "digits.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <random>

#include "examples.hpp"

namespace zerovar::detail {
namespace {

using testing::MatchesRegex;

TEST(Digits, AreThoseThatTheIntervalEarns) {
  struct Case {
    double estimate;
    Interval interval;
    const char* written;
  };
  const std::vector<Case> table{
      {0.123456, {0.122222, 0.124690}, "0.1235 [0.1222, 0.1247]"},
      {-0.123456, {-0.124690, -0.122222}, "-0.1235 [-0.1247, -0.1222]"},
      {1.03412e-24, {1.02816e-24, 1.04008e-24}, "1.0341e-24 [1.0281e-24, 1.0401e-24]"},
      {12345.6, {11111.1, 13580.1}, "12300 [11100, 13600]"},
      {2.9686e111, {2.93e111, 3.0072e111}, "2.969e+111 [2.930e+111, 3.008e+111]"},
      {0.99996, {0.99, 1.0099}, "1.0000 [0.9900, 1.0099]"},
      {0.2, {0.1, 0.3}, "0.200 [0.100, 0.300]"},
      {1e-5, {-0.5, 0.5}, "0 [-0.50, 0.50]"},
      {2.4e-7, {3.7e-9, 0.02}, "2e-07 [3e-09, 0.0200]"},
      {0, {0, 3.6889e-6}, "0 [0, 3.7e-06]"},
      {1.23456, {0.93999, kInfinity}, "1.23 [0.939, inf]"},
      {0.125, {0.125, 0.125}, "0.125 [0.125, 0.125]"},
      {kInfinity, {kInfinity, kInfinity}, "inf [inf, inf]"},
      {1.0 / 3,
       {1.0 / 3 - 1e-16, 1.0 / 3 + 1e-16},
       "0.333333333333 [0.333333333333, 0.333333333334]"},
      {5e-324, {0, 5e-324}, "5.0e-324 [0, 5.0e-324]"},
      {0, {-1.7e308, 1.7e308}, "0 [-1.7e+308, 1.7e+308]"}};
  for (const auto& [estimate, interval, written] : table) {
    EXPECT_EQ(earned_digits(estimate, interval) + " " + outward_digits(interval), written);
  }
}

TEST(Digits, OfAnIntervalContainItAndAddLittle) {
  std::mt19937_64 generator{1};
  std::uniform_real_distribution<double> uniform{-1, 1};
  for (int trial = 0; trial < 20'000; ++trial) {
    const double low = uniform(generator) * std::pow(10, 290 * uniform(generator));
    const double high = low + std::abs(low) * std::pow(10, 8 * uniform(generator));
    const std::string written = outward_digits({low, high});
    const double written_low = std::strtod(&written[1], nullptr);
    const double written_high = std::strtod(&written[written.find(' ')], nullptr);
    ASSERT_LE(written_low, low) << written;
    ASSERT_GE(written_high, high) << written;
    ASSERT_LE(written_high - written_low, 1.11 * (high - low)) << written;
  }
}

TEST(Digits, CanBeCounted) {
  EXPECT_EQ(significant_digits(0.5812, 2), "0.58");
  EXPECT_EQ(significant_digits(3.16e-27, 2), "3.2e-27");
  EXPECT_EQ(significant_digits(0, 2), "0");
}

TEST(Digits, ReachBeyondADouble) {
  EXPECT_THAT(all_digits(huge_number()), MatchesRegex("1\\.148130695274254[0-9]e\\+602"));
  EXPECT_THAT(all_digits(-1 / huge_number()), MatchesRegex("-8\\.70980981621721[0-9]*e-603"));
  EXPECT_EQ(significant_digits({1, 10'000'000'000}, 15), "4.36326863455624e+3010299956");

  const Number tiny = 1 / huge_number();
  const Interval interval{0.99 * tiny, 1.01 * tiny};
  EXPECT_EQ(earned_digits(tiny, interval), "8.710e-603");
  EXPECT_EQ(outward_digits(interval), "[8.622e-603, 8.797e-603]");
  EXPECT_EQ(outward_digits({tiny, huge_number()}), "[8e-603, 1.15e+602]");
  EXPECT_EQ(outward_digits({-tiny, 1}), "[-0.01, 1.00]");
}

TEST(Digits, CanBeBrief) {
  EXPECT_EQ(brief_digits(1e9, 2), "1e9");
  EXPECT_EQ(brief_digits(1234.5, 2), "1200");
  EXPECT_EQ(brief_digits(-3.14e-7, 2), "-3.1e-7");
  EXPECT_EQ(brief_digits(9.91e-7, 2, Rounding::up), "1e-6");
  EXPECT_EQ(brief_digits(0, 2), "0");
}

TEST(Digits, AreGroupedInThrees) {
  EXPECT_EQ(grouped_digits(999), "999");
  EXPECT_EQ(grouped_digits(1'002'030), "1,002,030");
}

}  // namespace
}  // namespace zerovar::detail
