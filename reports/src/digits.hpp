// Numbers in decimal, whether or not they fit a double.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include <zerovar/simulation/result.hpp>

namespace zerovar::detail {

enum class Rounding : std::uint8_t { down, nearest, up };

/// Unlike std::isfinite, this is true of 1e+430.
inline bool is_finite(Number value) { return std::isfinite(value.significand()); }

inline bool has_bound(const Interval& interval) {
  return is_finite(interval.low) || is_finite(interval.high);
}

/// The power of ten of the absolute value.
double log10_of(Number value);

/// Every digit, for programs: "0.30000000000000004", "2.5e+430" or "-inf".
std::string all_digits(Number value);

/// The value to the last digit that its interval has earned: the second one of the half-width.
std::string earned_digits(Number value, const Interval& interval);

/// "[low, high]" to the same digit, rounded outward so that it holds whenever the true one does.
std::string outward_digits(const Interval& interval);

/// The value to a number of significant digits.
std::string significant_digits(Number value, int count);

/// The same in as little room as it can take, for tables and axes: "1e9", not "1.0e+09".
std::string brief_digits(Number value, int count, Rounding rounding = Rounding::nearest);

/// "1,234,567".
std::string grouped_digits(std::uint64_t count);

}  // namespace zerovar::detail
