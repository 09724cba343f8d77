#include "walk/travel.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {

Travel::Travel(const Walk& walk, double horizon, double loss)
    : walk_(&walk),
      horizon_(horizon),
      lifetime_(std::min(horizon, loss > 0 ? 1 + 1 / loss : kInfinity)),
      up_(side_of(1, loss)),
      down_(side_of(-1, loss)) {}

Travel::Side Travel::side_of(double direction, double loss) const {
  const Walk& walk = *walk_;
  const double steepest = 1e3 / walk.scale;
  const bool is_heavy = walk.has_heavy_tail(direction);
  // Without a long step, a walk with a heavy tail moves about as Brownian motion does.
  const double drift = std::clamp(direction * walk.mean, -1e3 * walk.scale, 1e3 * walk.scale);
  const double variance = std::min(walk.variance, 100 * walk.scale * walk.scale);
  const double level = std::max(loss, 0.0);
  const double brownian = (std::sqrt(drift * drift + 2 * variance * level) - drift) / variance;
  Side side{std::min(is_heavy ? brownian : walk.decay_rate(direction, level), steepest), {}};
  if (std::isnan(side.rate)) side.rate = 0;
  // Under a growing weight, theta has to make up for that too.
  if (loss < 0 && horizon_ == kInfinity && side.rate > 0) {
    int share = is_heavy ? 0 : 400;
    while (share > 0 && walk.log_mean_exp(direction * side.rate * share / 400) > loss) --share;
    side.rate *= share / 400.0;
  }
  // Chernoff's bound on the highest point up to the horizon. The best theta for a far point is just
  // below the steepest tilt, if there is one.
  const double limit = is_heavy ? steepest : std::min(walk.steepest_tilt(direction), steepest);
  for (int step = -24; step < 48 && horizon_ < kInfinity; ++step) {
    const double theta = limit / (1 + std::pow(1.5, step));
    const double growth =
        is_heavy ? theta * (drift + theta * variance / 2) : walk.log_mean_exp(direction * theta);
    if (growth < kInfinity) side.tilts.push_back({theta, horizon_ * std::max(growth - loss, 0.0)});
  }
  return side;
}

double Travel::log_tail(double direction, double distance) const {
  double chance = 0;
  for (std::size_t i = 0; i < 2; ++i) {
    const WalkSummand& summand = walk_->summands[i];
    const Range usual = walk_->summands[1 - i].quadrature.holding_all_but(1e-3);
    const double needed = distance - std::max(direction * usual.low, direction * usual.high);
    const Distribution& law = summand.distribution;
    if (law.is_discrete() || summand.sign != direction) {
      chance += summand.quadrature.chance_within(direction > 0 ? Range{needed, kInfinity}
                                                               : Range{-kInfinity, -needed});
    } else {
      chance += law.chance_above(needed);
    }
  }
  return std::log(std::clamp(chance, 0.0, 1.0));
}

double Travel::log_chance_of_step(double distance) const { return log_tail(1, distance); }

double Travel::log_chance(double distance) const {
  const double direction = distance < 0 ? -1 : 1;
  const double length = std::abs(distance);
  double by_short_steps = -side(direction).rate * length;
  for (const Tilt& tilt : side(direction).tilts)
    by_short_steps = std::min(by_short_steps, tilt.growth - tilt.theta * length);
  if (!walk_->has_heavy_tail(direction) || by_short_steps == 0) return by_short_steps;
  // One long step does it, at any time before the drift has carried the walk too far back.
  const double tries = std::min(lifetime_, 1 + length / std::max(-direction * walk_->mean, 0.0));
  return std::clamp(std::log(tries) + log_tail(direction, length), by_short_steps, 0.0);
}

}  // namespace zerovar::detail
