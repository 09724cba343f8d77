#include "allowances.hpp"

#include <algorithm>
#include <cmath>

#include "model_kind.hpp"
#include "statistics/interval.hpp"

namespace zerovar::detail {

Range question_range(const Design& design) { return in_units(design.problem().range, design.unit); }

Spread spread_of(const Design& design, const Tally& tally) {
  const ExitSplit split = design.split();
  const auto kind = design.experiment->kind();
  const bool is_ratio = design.experiment->is_ratio();
  const Wide length = is_ratio ? split.length(tally.mean_companion()) : 1;
  const auto estimate = static_cast<double>(split.reward(tally.mean_value()) / length);
  const Wide deviation = split.flow / length * std::sqrt(tally.variance(is_ratio ? estimate : 0));
  double time = kind == Experiment::Kind::cycle ? static_cast<double>(length) : 1;
  if (kind == Experiment::Kind::window) time = design.experiment->phases()[2].length;
  return {question_range(design).clamp(estimate), static_cast<double>(deviation), time};
}

Range numerical_margin(const Series& series, double estimate) {
  const Design& design = series.design();
  const Tally& tally = series.tally();
  const ExitSplit split = design.split();
  const Wide size = std::abs(tally.mean_value()) + std::sqrt(tally.variance(0));
  Wide error = split.collected_error + split.relative_error * split.flow * size + series.slack();
  if (design.experiment->is_ratio()) {
    error =
        error / split.length(tally.mean_companion()) + split.relative_error * std::abs(estimate);
  }
  error += kind_of(design.problem()).out_of_reach(design, estimate);
  const double margin = static_cast<double>(error) + 1e-14 * std::abs(estimate);
  return {-margin, margin};
}

Range reach_of_unseen(const Design& design, const Tally& tally) {
  const auto kind = design.experiment->kind();
  if (design.experiment->is_ratio() || (!design.is_bare() && !needs_u(design.method))) return {};
  Range samples = question_range(design);
  if (design.method == Method::importance) {
    samples = design.u->bounds_every_path ? in_units(design.u->bounds, design.unit)
                                          : samples * Range{0, kInfinity};
  }
  if (design.uses_exits()) samples = samples * Range{0, design.split().largest_weight};
  const auto mean = static_cast<double>(tally.mean_value());
  Range reach{std::min(samples.low - mean, 0.0), std::max(samples.high - mean, 0.0)};
  // The martingale moves a sample by about as much as u varies, and u is in the same range. Not so
  // in the long run, where u adds up rewards over time, nor for a formula.
  if (design.method == Method::control) {
    if (kind == Experiment::Kind::window || design.u->is_formula || design.u->fit) return {};
    reach = {-samples.width(), samples.width()};
  }
  return reach * Range{design.split().flow, design.split().flow};
}

double reach_of_strays(const Series& series, double estimate) {
  constexpr double kStepsOfOnePath = 256;  // A long window counts as several.
  const Design& design = series.design();
  // A walk that cannot overshoot gives every tilted path the same weight.
  if (design.method == Method::cramer && series.tail().is_flat) return 2 * std::abs(estimate);
  if (design.method == Method::plain && design.experiment->kind() == Experiment::Kind::total) {
    if (!series.tail().is_light() || design.uses_exits()) return 0;
    return std::min(std::abs(estimate), reach_of_unseen(design, series.tally()).magnitude());
  }
  if (!needs_u(design.method) || !design.u->fit) return 0;
  if (design.has_grid() && series.tail().is_light()) return 0;
  if (design.method == Method::importance) return design.u->is_all_fit() ? 2 * estimate : 0;
  const Tally* rewards = series.bare_rewards();
  if (rewards == nullptr || !rewards->tail().is_light()) return 0;
  const Spread bare = spread_of(design, *rewards);
  if (design.experiment->kind() != Experiment::Kind::window) return 2 * bare.deviation;
  const double steps = series.steps() / static_cast<double>(rewards->count());
  return 2 * bare.deviation / bare.time / std::sqrt(std::max(steps / kStepsOfOnePath, 1.0));
}

std::optional<double> error_of_a_fit(const Design& design, const Goal& goal, double estimate) {
  if (!needs_u(design.method) || !design.u->fit) return std::nullopt;
  const Fit& fit = *design.u->fit;
  // Plain paths that never get to the reward would check nothing.
  if (fit.is_lopsided && design.method == Method::control) return std::nullopt;
  const Number miss = (estimate * design.unit - design.u->summary.value.value_or(0)).abs();
  const Number error = std::max<Number>(fit.error, 2 * miss);
  const bool is_small = 2 * error <= goal.as_precision().tolerance(estimate * design.unit);
  return is_small ? std::optional<double>{error / design.unit} : std::nullopt;
}

}  // namespace zerovar::detail
