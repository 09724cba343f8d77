#pragma once

#include <cstdint>
#include <vector>

namespace zerovar::detail {

/// The law of the number N of steps that fit in a horizon.
class StepWeights {
 public:
  static StepWeights exactly(std::uint64_t steps);
  /// Poisson, with both tails cut off where together they hold less than `tail`.
  static StepWeights poisson(double mean, double tail);

  /// The largest N.
  [[nodiscard]] std::uint64_t last() const { return first_ + at_.size() - 1; }
  /// P(N = k).
  [[nodiscard]] double at(std::uint64_t k) const { return k < first_ ? 0 : at_[k - first_]; }
  /// P(N > k).
  [[nodiscard]] double beyond(std::uint64_t k) const {
    return k < first_ ? 1 : beyond_[k - first_];
  }

 private:
  /// From numbers proportional to P(N = first), P(N = first + 1), ...
  StepWeights(std::uint64_t first, std::vector<double> weights);

  std::uint64_t first_;
  std::vector<double> at_;
  std::vector<double> beyond_;
};

}  // namespace zerovar::detail
