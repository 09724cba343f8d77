#include "diffusion/step_bias.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "statistics/interval.hpp"

namespace zerovar::detail {
namespace {

/// From a path's excess over its partner to its bias.
double bias_factor(const Pace& pace) {
  if (pace.partner == Partner::none) return 0;
  return 1 /
         (1 - std::pow(kPartnerRatio, pace.partner == Partner::coarser ? pace.order : -pace.order));
}

double proven_in(const Tally& tally) {
  constexpr double kStandardErrors = 2.5;
  if (tally.count() < 2) return 0;
  const Wide error = std::sqrt(tally.variance_of_companion() / tally.count());
  return static_cast<double>(
      std::max<Wide>(std::abs(tally.mean_companion()) - kStandardErrors * error, 0));
}

}  // namespace

StepBias::StepBias(const Pace& pace)
    : factor_(bias_factor(pace)), growth_(std::pow(kPartnerRatio, pace.order)) {}

void StepBias::add(std::span<const Sample> pairs) { add_to(tally_, pairs); }

void StepBias::add_coarser(std::span<const Sample> pairs) { add_to(coarser_, pairs); }

void StepBias::add_to(Tally& tally, std::span<const Sample> pairs) const {
  std::vector<Sample> samples;
  samples.reserve(pairs.size());
  for (const auto& [value, partner] : pairs) {
    const double bias = factor_ * (value - partner);
    samples.push_back({value - bias, bias});
  }
  tally.add(samples);
}

double StepBias::mean() const {
  return tally_.count() > 0 ? static_cast<double>(tally_.mean_companion()) : 0;
}

double StepBias::proven() const {
  return std::max(proven_in(tally_), proven_in(coarser_) / growth_);
}

bool StepBias::is_noisy() const {
  constexpr double kMostRatio = 16;
  return tally_.count() > 1 &&
         tally_.variance_of_companion() > kMostRatio * factor_ * factor_ * tally_.variance(-1);
}

Range StepBias::margin(double confidence, double room) const {
  if (tally_.count() < 2) return {0, 0};
  const auto error = static_cast<double>(std::sqrt(tally_.variance(0) / tally_.count()));
  const double further =
      -mean() -
      std::copysign(std::clamp(room, 2 * proven_in(tally_), 8 * proven_in(tally_)), mean());
  const double either_way = proven_in(coarser_) / growth_;
  const Range shifts =
      hull(hull(Range{-mean(), -mean()}, {further, further}), {-either_way, either_way});
  return student_margin(error, tally_.count(), 0, confidence) + shifts;
}

}  // namespace zerovar::detail
