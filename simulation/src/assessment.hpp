// From samples to an estimate and an interval that holds, or to a reason for doubt.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "series.hpp"

namespace zerovar::detail {

/// What an interval rests on.
enum class Support : std::uint8_t {
  normal,        // The samples bear the central limit theorem out.
  bounded,       // They do not, but a known range limits what they can have missed.
  nothing_seen,  // They are all the same, and the interval is all that is known without them.
  doubtful,      // An approximation that the samples do not support.
};

struct Assessment {
  std::optional<Number> estimate{};
  Interval interval{};
  Support support = Support::nothing_seen;
  std::string doubt{};
  std::optional<Number> std_error{};
  std::optional<Number> variance{};
  /// Where the support is `bounded`: the most that the variance is likely to be.
  std::optional<Number> variance_bound{};
  double time_per_sample = 1;  // In the long run, where the variance is per unit of time.
  std::uint64_t samples = 0;
  std::optional<Stepping> stepping{};
  /// All the same and not zero, which most likely means that nothing is random.
  bool is_constant = false;
  /// Of an interval that would hold for a fit, however long the tail of its samples.
  Number cautious_width = kInfinity;
  Number cautious_allowance = 0;  // Its margin on each side for what has not been seen.
  Number floor = 0;               // The part of the half-width that more samples would not narrow.

  void call_in_doubt(std::string why) {
    support = Support::doubtful;
    doubt = std::move(why);
  }
  [[nodiscard]] bool holds() const {
    return support == Support::normal || support == Support::bounded;
  }
};

/// What is known of the answer without any samples.
Interval proved_bounds(const Design& design);

Assessment assess(const Series& series, const Goal& goal, double confidence);

}  // namespace zerovar::detail
