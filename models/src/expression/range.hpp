// What values an expression or a whole path can take, from the variables' declared ranges alone.
#pragma once

#include <algorithm>
#include <cmath>

#include "chain/chain.hpp"
#include "question.hpp"

namespace zerovar::detail {

/// A closed interval, by default the whole line.
struct Range {
  double low = -kInfinity;
  double high = kInfinity;

  [[nodiscard]] double width() const { return high == low ? 0 : high - low; }
  /// The largest absolute value in it.
  [[nodiscard]] double magnitude() const { return std::max(-low, high); }
  [[nodiscard]] bool is_bounded() const { return std::isfinite(low) && std::isfinite(high); }
  [[nodiscard]] double clamp(double value) const { return std::clamp(value, low, high); }
  [[nodiscard]] Range clamp(Range other) const { return {clamp(other.low), clamp(other.high)}; }
};

/// Zero for a range without a middle.
inline double middle_of(Range range) {
  if (range.low == range.high) return range.low;
  return range.is_bounded() ? range.low + range.width() / 2 : 0;
}
inline Range hull(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
inline Range operator+(Range a, Range b) { return {a.low + b.low, a.high + b.high}; }
/// Zero times infinity is zero.
Range operator*(Range a, Range b);

Range range_of(const Expression& expression, std::span<const Variable> variables);
inline Range range_of(const Expression& expression, const Chain& chain) {
  return range_of(expression, chain.variables);
}

/// Holds the answer and, for a total, what a path is paid from any moment on.
Range range_of(const Question& question, Time time, std::span<const Variable> variables);

}  // namespace zerovar::detail
