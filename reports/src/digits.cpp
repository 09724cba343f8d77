#include "digits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <string_view>

namespace zerovar::detail {
namespace {

constexpr int kMostDigits = 12;      // More are of use only to programs, and those read the JSON.
constexpr int kUnboundedDigits = 3;  // For an interval with no width to go by.

/// digits * 10^place. Rounding these is exact, whereas scaling a double by a power of ten could
/// move the end of an interval inward.
struct Decimal {
  std::int64_t digits = 0;
  std::int64_t place = 0;
};

/// The shortest decimal that reads back as the same finite double. It has at most 17 digits.
Decimal shortest_decimal(double value) {
  std::array<char, 32> buffer{};
  char* const start = buffer.data();
  std::string text{
      start, std::to_chars(start, start + buffer.size(), value, std::chars_format::scientific).ptr};
  std::erase(text, '.');
  const std::size_t mark = text.find('e');
  const int count = static_cast<int>(mark) - (std::signbit(value) ? 1 : 0);
  return {.digits = std::stoll(text), .place = std::stoi(text.substr(mark + 1)) - count + 1};
}

Decimal to_decimal(Number value) {
  if (value.fits_double()) return shortest_decimal(value);
  // 2^n = 10^(n log10 2). The whole part of that product takes up as many digits as n has, so the
  // logarithm comes in two parts, and the fraction is split off before any rounding.
  constexpr long double kHead = 0x1.34413509f79ffp-2L;
  constexpr long double kTail = -2.8037281277851704e-18L;
  const auto twos = static_cast<long double>(value.exponent());
  const long double tens = std::floor(twos * kHead);
  const long double fraction = std::fma(twos, kHead, -tens) + twos * kTail;
  Decimal number =
      shortest_decimal(static_cast<double>(value.significand() * std::pow(10.0L, fraction)));
  number.place += static_cast<std::int64_t>(tens);
  return number;
}

/// The power of ten of the first digit.
std::int64_t leading_place(Decimal number) {
  return number.place + static_cast<int>(std::to_string(std::abs(number.digits)).size()) - 1;
}

std::int64_t power_of_ten(std::int64_t exponent) {
  std::int64_t power = 1;
  while (exponent-- > 0) power *= 10;
  return power;
}

Decimal round_to(Decimal number, std::int64_t place, Rounding rounding) {
  if (place <= number.place) return {number.digits * power_of_ten(number.place - place), place};
  // A unit of 10^18 already leaves nothing of 17 digits.
  const std::int64_t unit = power_of_ten(std::min<std::int64_t>(place - number.place, 18));
  const std::int64_t rest = number.digits % unit;
  const bool goes_away_from_zero = rounding == Rounding::nearest
                                       ? 2 * std::abs(rest) >= unit
                                       : (rounding == Rounding::up ? rest > 0 : rest < 0);
  const int away = rest < 0 ? -1 : 1;
  return {number.digits / unit + (goes_away_from_zero ? away : 0), place};
}

/// "1" and 3 give "0.001".
std::string with_decimals(std::string digits, std::int64_t decimals) {
  if (decimals <= 0) return digits.append(static_cast<std::size_t>(-decimals), '0');
  const auto count = static_cast<std::size_t>(decimals);
  if (digits.size() <= count) digits.insert(0, count + 1 - digits.size(), '0');
  return digits.insert(digits.size() - count, ".");
}

std::string write(Decimal number) {
  if (number.digits == 0) return "0";
  const std::string_view sign = number.digits < 0 ? "-" : "";
  const std::string digits = std::to_string(std::abs(number.digits));
  const std::int64_t lead = leading_place(number);
  const bool is_plain = lead >= -4 && (lead < 6 || number.place <= 0);
  if (is_plain) return fmt::format("{}{}", sign, with_decimals(digits, -number.place));
  return fmt::format("{}{}e{:+03}", sign, with_decimals(digits, lead - number.place), lead);
}

/// The power of ten of the last digit of `number` that is worth showing.
std::int64_t earned_place(Decimal number, const Interval& interval) {
  const std::int64_t lead = leading_place(number);
  if (interval.low == interval.high) return number.place;
  if (!is_finite(interval.low) || !is_finite(interval.high)) return lead - kUnboundedDigits + 1;

  std::int64_t place = leading_place(to_decimal((interval.high - interval.low) / 2)) - 1;
  // Where the sign is known, the order of magnitude matters: [3e-9, 0.02] must not start at 0.
  if (interval.low >= 0 || interval.high <= 0) place = std::min(place, lead);
  return std::max(place, lead - kMostDigits + 1);
}

std::string write_earned(Number value, const Interval& interval, Rounding rounding) {
  if (!is_finite(value)) return all_digits(value);
  const Decimal number = to_decimal(value);
  return write(round_to(number, earned_place(number, interval), rounding));
}

}  // namespace

double log10_of(Number value) { return value.log() / std::numbers::ln10; }

std::string all_digits(Number value) {
  return value.fits_double() ? fmt::format("{}", value.significand()) : write(to_decimal(value));
}

std::string earned_digits(Number value, const Interval& interval) {
  return write_earned(value, interval, Rounding::nearest);
}

std::string outward_digits(const Interval& interval) {
  return fmt::format("[{}, {}]", write_earned(interval.low, interval, Rounding::down),
                     write_earned(interval.high, interval, Rounding::up));
}

std::string significant_digits(Number value, int count) {
  if (!is_finite(value)) return all_digits(value);
  const Decimal number = to_decimal(value);
  return write(round_to(number, leading_place(number) - count + 1, Rounding::nearest));
}

std::string brief_digits(Number value, int count, Rounding rounding) {
  if (!is_finite(value)) return all_digits(value);
  Decimal number = to_decimal(value);
  number = round_to(number, leading_place(number) - count + 1, rounding);
  for (; number.digits != 0 && number.digits % 10 == 0; ++number.place) number.digits /= 10;
  const std::int64_t lead = leading_place(number);
  if (number.digits == 0 || (lead >= -3 && lead < 5)) return write(number);
  return fmt::format("{}e{}", write({number.digits, number.place - lead}), lead);
}

std::string grouped_digits(std::uint64_t count) {
  if (count < 1000) return std::to_string(count);
  return fmt::format("{},{:03}", grouped_digits(count / 1000), count % 1000);
}

}  // namespace zerovar::detail
