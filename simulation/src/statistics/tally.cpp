#include "statistics/tally.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace zerovar::detail {
namespace {

constexpr std::size_t kExtremes = 33;

void keep_if_high(std::vector<double>& heap, double x) {
  if (heap.size() == kExtremes) {
    if (x <= heap.front()) return;
    std::ranges::pop_heap(heap, std::greater{});
    heap.pop_back();
  }
  heap.push_back(x);
  std::ranges::push_heap(heap, std::greater{});
}

}  // namespace

void Tally::add(std::span<const Sample> samples) {
  if (count_ == 0 && !samples.empty()) {
    x_origin_ = samples.front().value - slope_ * samples.front().companion;
    c_origin_ = samples.front().companion;
  }
  for (const auto [value, companion] : samples) {
    const double watched = value - slope_ * companion;
    const Wide x = watched - x_origin_;
    const Wide c = companion - c_origin_;
    x_ += x;
    xx_ += x * x;
    xxx_ += x * x * x;
    c_ += c;
    cc_ += c * c;
    xc_ += x * c;
    largest_value_ = std::max(largest_value_, std::abs(value));
    keep_if_high(highest_, watched);
    keep_if_high(lowest_, -watched);
  }
  count_ += samples.size();
}

void Tally::scale(double factor) {
  const Wide wide = factor;
  for (Wide* sum : {&x_origin_, &x_, &xc_}) *sum *= wide;
  xx_ *= wide * wide;
  xxx_ *= wide * wide * wide;
  slope_ *= factor;
  largest_value_ *= factor;
  for (double& x : highest_) x *= factor;
  for (double& x : lowest_) x *= factor;
}

Wide Tally::centred(Wide product_sum, Wide first_sum, Wide second_sum) const {
  return count_ < 2 ? 0 : (product_sum - first_sum * second_sum / count_) / (count_ - 1);
}

Wide Tally::mean_companion() const { return c_origin_ + c_ / count_; }

Wide Tally::mean_value() const { return x_origin_ + x_ / count_ + slope_ * mean_companion(); }

Wide Tally::variance_of_companion() const { return std::max<Wide>(0, centred(cc_, c_, c_)); }

Wide Tally::covariance() const { return centred(xc_, x_, c_) + slope_ * variance_of_companion(); }

Wide Tally::variance(double slope) const {
  const Wide extra = slope - slope_;
  return std::max<Wide>(0, centred(xx_, x_, x_) - 2 * extra * centred(xc_, x_, c_) +
                               extra * extra * variance_of_companion());
}

Tail Tally::tail() const {
  if (count_ < 2) return {};
  const Wide spread = Wide{std::ranges::max(highest_)} + std::ranges::max(lowest_);
  const Wide second = variance(slope_);
  if (spread <= kSampleRounding * largest_value_ || second == 0) return {};

  const Wide shift = x_ / count_;
  const Wide mean = x_origin_ + shift;
  std::vector<Wide> deviations;
  deviations.reserve(2 * kExtremes);
  for (const double x : highest_) deviations.push_back(x - mean);
  for (const double x : lowest_) deviations.push_back(x + mean);
  std::ranges::sort(deviations, std::greater{});
  deviations.resize(highest_.size());

  Wide exponent = deviations.back() > 0 && deviations.size() == kExtremes ? 0 : HUGE_VAL;
  for (const Wide deviation : deviations) {
    if (deviations.back() > 0)
      exponent += std::log(deviation / deviations.back()) / (kExtremes - 1);
  }
  const Wide third = xxx_ / count_ - 3 * shift * xx_ / count_ + 2 * shift * shift * shift;
  return {
      .is_flat = false,
      .largest_share = static_cast<double>(deviations[0] * deviations[0] / (second * (count_ - 1))),
      .exponent = static_cast<double>(exponent),
      .skewness = static_cast<double>(third / std::pow(second, 1.5L))};
}

}  // namespace zerovar::detail
