// An answer may be beyond the range of a double. It is then worked out in doubles that count some
// huge or tiny unit, and becomes a Number at the end.
#pragma once

#include <algorithm>
#include <cmath>

#include <zerovar/models/interval.hpp>

#include "expression/range.hpp"

namespace zerovar::detail {

inline bool is_finite(Number number) { return std::isfinite(number.significand()); }

inline Interval to_interval(Range range, Number unit = 1) {
  return {range.low * unit, range.high * unit};
}
inline Range in_units(Interval interval, Number unit) {
  return {interval.low / unit, interval.high / unit};
}
inline Range in_units(Range range, Number unit) { return in_units(to_interval(range), unit); }

inline Number width_of(Interval interval) {
  return interval.low == interval.high ? Number{} : interval.high - interval.low;
}
/// Zero for an interval without a middle.
inline Number middle_of(Interval interval) {
  const Number width = width_of(interval);
  return is_finite(width) ? interval.low + width / 2 : Number{};
}
inline Interval hull(Interval interval, Number point) {
  return {std::min(interval.low, point), std::max(interval.high, point)};
}

}  // namespace zerovar::detail
