#include "coefficients.hpp"

#include <algorithm>
#include <array>

namespace zerovar::detail {

Design with_coefficient(Design design, std::span<const Outcome> outcomes) {
  const bool is_cycle = design.experiment->kind() == Experiment::Kind::cycle;
  const double average = is_cycle ? design.u->summary.value.value_or(0) : Number{};
  Design bare = design;
  bare.coefficient = 0;
  bare.unit = design.unit_for(outcomes, true);
  Tally rewards;  // With the martingales as their companions.
  Tally martingales;
  for (const Outcome& outcome : outcomes) {
    const Sample plain = bare.sample(outcome);
    const double martingale = bare.sample({.reward = outcome.martingale}).value;
    rewards.add(std::array{Sample{plain.value - average * plain.companion, martingale}});
    martingales.add(std::array{Sample{martingale}});
  }
  if (rewards.tail().is_flat) return design;

  const Wide spread = rewards.variance_of_companion();
  auto fitted = static_cast<double>(spread > 0 ? rewards.covariance() / spread : 1);
  // A martingale whose large moves the pilot has missed would be scaled up far too much.
  if (!martingales.tail().is_light()) fitted = std::clamp(fitted, 0.0, 1.5);
  const bool has_seen_enough = rewards.tail().largest_share < 0.25;
  if (has_seen_enough || rewards.variance(fitted) < rewards.variance(1) / 4)
    design.coefficient = fitted;

  // A step costs several times more with the martingale. The exits alone do not.
  if (has_seen_enough && design.uses_exits() &&
      rewards.variance(fitted) > rewards.variance(0) / 2) {
    design.method = Method::plain;
  }
  return design;
}

void LevelRegression::add(std::span<const Outcome> outcomes) {
  for (const Outcome& path : outcomes) {
    // The difference keeps the digits that matter.
    const double difference = path.reward - path.martingale;
    by_first_.add(std::array{Sample{difference, path.martingale}});
    by_second_.add(std::array{Sample{difference, path.second_control}});
    controls_.add(std::array{Sample{path.martingale, path.second_control}});
  }
}

Design LevelRegression::fitted(Design design) const {
  if (by_first_.tail().is_flat || controls_.tail().is_flat) return design;
  const Wide first = controls_.variance(0);
  const Wide second = controls_.variance_of_companion();
  const Wide both = controls_.covariance();
  const Wide determinant = first * second - both * both;
  if (design.method == Method::ladder_controls && determinant > 1e-9 * first * second) {
    design.second_coefficient = static_cast<double>(
        (first * by_second_.covariance() - both * by_first_.covariance()) / determinant);
  }
  design.coefficient +=
      static_cast<double>((by_first_.covariance() - both * design.second_coefficient) / first);
  return design;
}

}  // namespace zerovar::detail
