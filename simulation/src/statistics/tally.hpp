// Summary statistics of a stream of samples, in constant memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace zerovar::detail {

/// A value, and a second number measured on the same path, such as a cycle's length.
struct Sample {
  double value = 0;
  double companion = 0;
};

/// Wide enough for the cube of any double.
using Wide = long double;

/// Samples that differ by less than this share of their size count as the same.
inline constexpr double kSampleRounding = 1e-10;

/// How far the largest samples can be trusted to speak for those not yet seen.
struct Tail {
  bool is_flat = true;       // All samples are the same, but for rounding.
  double largest_share = 1;  // Of the sum of squared deviations, held by one sample.
  double exponent = 0;       // Hill's estimate of 1 / (tail index). The variance ends at 0.5.
  double skewness = 0;

  /// Whether the normal approximation applies. For a rare event, it takes 33 hits.
  [[nodiscard]] bool is_light() const {
    return !is_flat && largest_share <= 0.1 && exponent <= 0.7;
  }
};

class Tally {
 public:
  /// The tail that is watched is that of value - slope * companion.
  explicit Tally(double slope = 0) : slope_(slope) {}

  void add(std::span<const Sample> samples);
  /// As if every value so far had been multiplied by `factor`, which is not negative.
  void scale(double factor);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] Wide mean_value() const;
  [[nodiscard]] Wide mean_companion() const;
  /// Of value - slope * companion, for any slope.
  [[nodiscard]] Wide variance(double slope) const;
  [[nodiscard]] Wide variance_of_companion() const;
  /// Of value and companion.
  [[nodiscard]] Wide covariance() const;
  [[nodiscard]] Tail tail() const;

 private:
  [[nodiscard]] Wide centred(Wide product_sum, Wide first_sum, Wide second_sum) const;

  double slope_;
  std::uint64_t count_ = 0;
  // Sums of powers of x = value - slope * companion and c = companion, each less a typical value so
  // that variances do not cancel.
  Wide x_origin_ = 0;
  Wide c_origin_ = 0;
  Wide x_ = 0;
  Wide xx_ = 0;
  Wide xxx_ = 0;
  Wide c_ = 0;
  Wide cc_ = 0;
  Wide xc_ = 0;
  double largest_value_ = 0;
  // Heaps of the highest x and of the highest -x.
  std::vector<double> highest_;
  std::vector<double> lowest_;
};

}  // namespace zerovar::detail
