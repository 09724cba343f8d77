#include <zerovar/models/number.hpp>

#include <algorithm>
#include <limits>
#include <numbers>
#include <utility>

namespace zerovar {
namespace {

/// A significand between 1/2 and 1, and the exponent that goes with it.
std::pair<double, std::int64_t> normalised(double significand, std::int64_t exponent) {
  int own = 0;
  const double fraction = std::frexp(significand, &own);
  return {fraction, exponent + own};
}

double shifted(double significand, std::int64_t exponent) {
  return std::ldexp(significand, static_cast<int>(std::clamp<std::int64_t>(exponent, -4000, 4000)));
}

bool has_no_exponent(double value) { return value == 0 || !std::isfinite(value); }

}  // namespace

Number::Number(double significand, std::int64_t exponent) : significand_(significand) {
  using Limits = std::numeric_limits<double>;
  if (has_no_exponent(significand)) return;
  const auto [fraction, power] = normalised(significand, exponent);
  const bool fits = power >= Limits::min_exponent && power <= Limits::max_exponent;
  significand_ = fits ? shifted(fraction, power) : fraction;
  exponent_ = fits ? 0 : power;
}

Number Number::exp(double power) {
  // Past the upper limit not one digit would be left, and exponents could overflow when added.
  if (std::abs(power) < 700 || std::isnan(power) || std::abs(power) > 1e15) return std::exp(power);
  const long double twos = power / std::numbers::ln2_v<long double>;
  const long double whole = std::floor(twos);
  return {std::exp2(static_cast<double>(twos - whole)), static_cast<std::int64_t>(whole)};
}

double Number::log() const {
  return std::log(std::abs(significand_)) + static_cast<double>(exponent_) * std::numbers::ln2;
}

Number& Number::operator/=(Number other) {
  const auto [top, top_power] = normalised(significand_, exponent_);
  const auto [bottom, bottom_power] = normalised(other.significand_, other.exponent_);
  return *this = {top / bottom, top_power - bottom_power};
}

double Number::nearest_double() const { return shifted(significand_, exponent_); }

Number Number::wide_sum(Number other) const {
  if (significand_ == 0) return other;
  if (other.significand_ == 0) return *this;
  const auto [first, first_power] = normalised(significand_, exponent_);
  const auto [second, second_power] = normalised(other.significand_, other.exponent_);
  const std::int64_t power = std::max(first_power, second_power);
  return {shifted(first, first_power - power) + shifted(second, second_power - power), power};
}

Number Number::wide_product(Number other) const {
  const auto [first, first_power] = normalised(significand_, exponent_);
  const auto [second, second_power] = normalised(other.significand_, other.exponent_);
  return {first * second, first_power + second_power};
}

}  // namespace zerovar
