#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include <zerovar/simulation/options.hpp>

#include "units.hpp"

namespace zerovar::detail {

/// When to stop: at the first of these that is met.
struct Goal {
  static constexpr double kDefaultRelativeError = 0.01;

  double rel_error = 0;
  double abs_error = 0;
  std::optional<std::uint64_t> samples{};
  bool is_default = false;

  static Goal of(const Options& options) {
    if (!options.rel_error && !options.abs_error && !options.samples) {
      return {.rel_error = kDefaultRelativeError, .is_default = true};
    }
    return {options.rel_error.value_or(0), options.abs_error.value_or(0), options.samples};
  }

  /// For comparing methods, which a number of samples cannot do.
  [[nodiscard]] Goal as_precision() const {
    return {rel_error == 0 && abs_error == 0 ? kDefaultRelativeError : rel_error,
            abs_error,
            {},
            is_default};
  }

  /// The widest half-width that is precise enough for this estimate.
  [[nodiscard]] Number tolerance(Number estimate) const {
    return std::max<Number>(
        abs_error, rel_error == 0 || estimate == 0 ? Number{} : rel_error * estimate.abs());
  }

  [[nodiscard]] bool is_precise(Number estimate, Interval interval) const {
    const Number width = width_of(interval);
    return width == 0 || (is_finite(width) && width / 2 <= tolerance(estimate));
  }
};

}  // namespace zerovar::detail
