#include "chain/guided/stay_rule.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {
namespace {

/// The integrals of s^k exp(-power * s) from 0 to 1, in the units of mean_weights().
PointWeights exponential_moments(double power) {
  const double at_start = std::exp(std::min(power, 0.0));
  const double at_end = std::exp(-std::max(power, 0.0));
  PointWeights moments{};
  if (std::abs(power) > 0.5) {  // By parts.
    moments[0] = (at_start - at_end) / power;
    for (std::size_t k = 1; k < moments.size(); ++k)
      moments[k] = (static_cast<double>(k) * moments[k - 1] - at_end) / power;
    return moments;
  }
  double term = at_start;  // Of the exponential series.
  for (std::size_t n = 1; std::abs(term) > 1e-17; ++n) {
    for (std::size_t k = 0; k < moments.size(); ++k)
      moments[k] += term / static_cast<double>(n + k);
    term *= -power / static_cast<double>(n);
  }
  return moments;
}

/// Applies to each of Lagrange's cubics the linear map that takes s^k to powers[k].
PointWeights weights_for(const PointWeights& powers) {
  PointWeights weights{};
  for (std::size_t j = 0; j < weights.size(); ++j) {
    const double own = kStayPoints[j];
    const double a = kStayPoints[(j + 1) % 4];
    const double b = kStayPoints[(j + 2) % 4];
    const double c = kStayPoints[(j + 3) % 4];
    weights[j] = (powers[3] - (a + b + c) * powers[2] + (a * b + a * c + b * c) * powers[1] -
                  a * b * c * powers[0]) /
                 ((own - a) * (own - b) * (own - c));
  }
  return weights;
}

}  // namespace

PointWeights value_weights(double share) {
  return weights_for({1, share, share * share, share * share * share});
}

PointWeights mean_weights(double share, double power) {
  const auto [m0, m1, m2, m3] = exponential_moments(power);
  return weights_for({m0, m1 * share, m2 * share * share, m3 * share * share * share});
}

}  // namespace zerovar::detail
