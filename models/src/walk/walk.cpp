#include "walk/walk.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace zerovar::detail {
namespace {

std::array<WalkSummand, 2> smoother_last(Distribution gain, Distribution loss) {
  const bool is_gain_smoother =
      loss.is_discrete() && (!gain.is_discrete() || gain.values.size() > loss.values.size());
  WalkSummand up{std::move(gain), 1};
  WalkSummand down{std::move(loss), -1};
  if (is_gain_smoother) return {std::move(down), std::move(up)};
  return {std::move(up), std::move(down)};
}

double scale_of(const Walk& walk) {
  double spread = 0;
  for (const WalkSummand& summand : walk.summands) {
    const Distribution& law = summand.distribution;
    const double deviation = std::sqrt(law.variance());
    const double bulk =
        law.is_discrete() ? deviation : law.upper_quantile(0.05) - law.lower_quantile(0.05);
    spread = std::hypot(spread, std::min(deviation, bulk));
  }
  if (spread > 0) return spread;
  return walk.mean != 0 ? std::abs(walk.mean) : 1;
}

std::optional<Lattice> lattice_through(double start, const Walk& walk) {
  if (!walk.is_discrete) return std::nullopt;
  std::vector<double> values{start};
  for (const WalkSummand& summand : walk.summands)
    values.insert(values.end(), summand.distribution.values.begin(),
                  summand.distribution.values.end());
  return lattice_of(values);
}

/// A mean that is 0 but for rounding is 0.
double mean_of(const std::array<WalkSummand, 2>& summands) {
  const double first = summands[0].sign * summands[0].distribution.mean();
  const double sum = first + summands[1].sign * summands[1].distribution.mean();
  const double size = std::abs(first) + std::sqrt(summands[1].distribution.variance());
  return std::isfinite(size) && std::abs(sum) < 1e-14 * size ? 0 : sum;
}

}  // namespace

double WalkSummand::log_mean_exp(double theta) const {
  if (theta == 0) return 0;
  if (sign * theta >= distribution.steepest_tilt()) return kInfinity;
  const auto closed = distribution.log_mean_exp(sign * theta);
  return closed ? *closed : quadrature.log_mean_exp(theta);
}

Walk::Walk(Distribution gain, Distribution loss, std::optional<double> start_value)
    : variables{{"w", start_value.value_or(0), 0, kInfinity}},
      starts_stationary(!start_value),
      summands(smoother_last(std::move(gain), std::move(loss))),
      mean(mean_of(summands)),
      variance(summands[0].distribution.variance() + summands[1].distribution.variance()),
      scale(scale_of(*this)),
      is_discrete(summands[0].distribution.is_discrete() && summands[1].distribution.is_discrete()),
      step_lattice(lattice_through(0, *this)),
      lattice(lattice_through(start(), *this)) {}

double Walk::steepest_tilt(double direction) const {
  return summands[summands[0].sign == direction ? 0 : 1].distribution.steepest_tilt();
}

double Walk::tail_order(double direction) const {
  double order = kInfinity;
  for (const WalkSummand& summand : summands) {
    const bool is_two_sided = summand.distribution.family == Distribution::Family::normal;
    if (summand.sign == direction || is_two_sided)
      order = std::min(order, summand.distribution.tail_order());
  }
  return order;
}

double Walk::decay_rate(double direction, double level) const {
  if (std::max(direction * steps().low, direction * steps().high) <= 0) return kInfinity;
  const bool drifts_away = direction * mean < 0;
  if (has_heavy_tail(direction) || (level == 0 && !drifts_away)) return 0;
  // This rises with theta, since the logarithm of the mean is convex and 0 at 0.
  const auto excess = [&](double theta) {
    return std::min((log_mean_exp(direction * theta) - level) / theta, 1e10 * scale);
  };
  double high = 1 / scale;
  while (excess(high) < 0 && high * scale < 1e12) high *= 2;
  if (excess(high) < 0) return kInfinity;
  double low = high / 2;
  while (excess(low) > 0 && low * scale > 1e-30) high = std::exchange(low, low / 2);
  if (excess(low) > 0) return 0;
  std::uintmax_t most_steps = 200;
  return boost::math::tools::toms748_solve(
             excess, low, high, boost::math::tools::eps_tolerance<double>{50}, most_steps)
      .first;
}

std::string instability_of(const Walk& walk) {
  if (walk.mean < 0) return "";
  if (walk.load) {
    return fmt::format(
        "the queue has no long run, since its load (mean service time over mean interarrival time) "
        "is {:.6g}, and not below 1",
        *walk.load);
  }
  return fmt::format(
      "the walk has no long run, since its mean increment is {:.6g}, and not below 0", walk.mean);
}

std::string obstacle_to_exact_draws(const Walk& walk) {
  if (std::string cause = instability_of(walk); !cause.empty()) return cause;
  if (!walk.has_heavy_tail(1)) return "";
  return fmt::format("the {} has a heavy tail, with no finite E exp(theta X) for any theta > 0",
                     walk.load ? "service time" : "increment");
}

}  // namespace zerovar::detail
