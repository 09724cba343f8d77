#include "linear/step_weights.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace zerovar::detail {

StepWeights::StepWeights(std::uint64_t first, std::vector<double> weights)
    : first_(first), at_(std::move(weights)), beyond_(at_.size()) {
  // From the far end, so that the tail keeps its digits.
  double total = 0;
  for (std::size_t i = at_.size(); i-- > 0;) {
    beyond_[i] = total;
    total += at_[i];
  }
  for (double& weight : at_) weight /= total;
  for (double& weight : beyond_) weight /= total;
}

StepWeights StepWeights::exactly(std::uint64_t steps) { return {steps, {1}}; }

StepWeights StepWeights::poisson(double mean, double tail) {
  // Outward from the mode, whose own weight may underflow (Fox and Glynn 1988). A tail beyond a
  // weight w, relative to the mode's, holds less than w of the whole.
  const double smallest = tail / 4;
  const auto mode = static_cast<std::uint64_t>(mean);
  std::vector<double> weights{1};
  std::uint64_t first = mode;
  for (; first > 0 && weights.back() > smallest; --first) {
    weights.push_back(weights.back() * static_cast<double>(first) / mean);
  }
  std::ranges::reverse(weights);
  for (std::uint64_t k = mode + 1; weights.back() > smallest; ++k) {
    weights.push_back(weights.back() * mean / static_cast<double>(k));
  }
  return {first, std::move(weights)};
}

}  // namespace zerovar::detail
