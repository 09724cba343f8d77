#include "assessment.hpp"

#include <fmt/core.h>

#include <cmath>

#include "statistics/interval.hpp"

namespace zerovar::detail {
namespace {

Range question_range(const Design& design) {
  const auto& [chain, question] = design.experiment->problem().data();
  return range_of(question, *chain);
}

/// The estimate and its standard error. In the long run, `variance` is per unit of time.
Assessment moments_of(const Design& design, const Tally& tally) {
  const ExitSplit split = design.split();
  const auto kind = design.experiment->kind();
  const bool is_ratio = kind == Experiment::Kind::cycle;
  const Wide length = is_ratio ? split.collected_time + split.flow * tally.mean_companion() : 1;
  const auto estimate =
      static_cast<double>((split.collected + split.flow * tally.mean_value()) / length);
  const Wide scale = split.flow / length;
  const Wide variance = scale * scale * tally.variance(is_ratio ? estimate : 0);
  const Wide time =
      kind == Experiment::Kind::window ? design.experiment->phases()[2].length : length;

  Assessment assessment{.estimate = estimate, .samples = tally.count()};
  if (tally.count() > 1) {
    assessment.std_error = static_cast<double>(std::sqrt(variance / tally.count()));
    assessment.variance = static_cast<double>(variance * time);
  }
  return assessment;
}

/// A bound on what the solver's rounding, and the estimate's own, can have done to it.
Range numerical_margin(const Design& design, const Tally& tally, double estimate) {
  const ExitSplit split = design.split();
  const Wide size = std::abs(tally.mean_value()) + std::sqrt(tally.variance(0));
  Wide error = split.collected_error + split.relative_error * split.flow * size;
  if (design.experiment->kind() == Experiment::Kind::cycle) {
    error = error / (split.collected_time + split.flow * tally.mean_companion()) +
            split.relative_error * std::abs(estimate);
  }
  const double margin = static_cast<double>(error) + 1e-14 * std::abs(estimate);
  return {-margin, margin};
}

/// How far the estimate would move if the samples were all replaced by an extreme one. Unbounded
/// where weights or the lengths of cycles have no known limit.
Range reach_of_unseen(const Design& design, const Tally& tally) {
  const auto kind = design.experiment->kind();
  if (kind == Experiment::Kind::cycle) return {};
  Range samples = question_range(design);
  if (design.method == Method::importance) samples = samples * Range{0, kInfinity};
  if (design.uses_exits()) samples = samples * Range{0, kLargestExitWeight};
  const auto mean = static_cast<double>(tally.mean_value());
  Range reach{std::min(samples.low - mean, 0.0), std::max(samples.high - mean, 0.0)};
  // The martingale moves a sample by about as much as u varies, and u is in the same range. Not so
  // in the long run, where u adds up rewards over time.
  if (design.method == Method::control) {
    if (kind == Experiment::Kind::window) return {};
    reach = {-samples.width(), samples.width()};
  }
  return reach * Range{design.split().flow, design.split().flow};
}

std::string describe_doubt(const Tail& tail, std::uint64_t samples) {
  if (tail.is_flat) {
    return fmt::format(
        "the rewards of all {} samples are the same, and nothing limits what a rarer one could be",
        samples);
  }
  return fmt::format(
      "a few of the {} samples dominate (one holds {:.0f}% of the variance), so the interval may "
      "be "
      "too short",
      samples, 100 * tail.largest_share);
}

/// Sets the interval and its support, from the finished paths alone.
void set_interval(Assessment& assessment, double estimate, const Series& series, const Goal& goal,
                  double confidence) {
  const Design& design = series.design();
  const Tally& tally = series.tally();
  const Tail tail = series.tail();
  Range usual = Range{estimate, estimate} + numerical_margin(design, tally, estimate);
  if (assessment.std_error) {
    usual = usual + student_margin(*assessment.std_error, tally.count(), tail.skewness, confidence);
  }
  const Range reach = reach_of_unseen(design, tally);
  const Range with_unseen = usual + reach * Range{0, chance_at_most(0, tally.count(), confidence)};
  const Range proved = hull(proved_bounds(design), {estimate, estimate});
  const Range safe = proved.clamp(with_unseen);
  // With an exact u, so little spread is rounding and interpolation, which need not average out.
  const bool is_exact = design.u != nullptr && design.u->is_exact;
  const bool is_rounding = is_exact && usual.width() < 1e-6 * std::abs(estimate);

  if (tail.is_light() && !is_rounding) {
    assessment.support = Support::normal;
    assessment.interval = usual;
  } else if (is_exact) {
    assessment.support = Support::bounded;
    assessment.interval = hull(usual, proved);
  } else if (reach.is_bounded() || goal.is_precise(estimate, safe)) {
    assessment.support = Support::bounded;
    assessment.interval = hull(usual, safe);
  } else {
    assessment.support = tail.is_flat ? Support::nothing_seen : Support::doubtful;
    assessment.interval = tail.is_flat ? safe : usual;
    assessment.is_constant = tally.tail().is_flat && tally.mean_value() != 0;
    assessment.doubt = describe_doubt(tail, tally.count());
  }
}

/// Paths that may never end could be paid anything.
void allow_for_stuck_paths(Assessment& assessment, double estimate, const Series& series,
                           double confidence) {
  const Design& design = series.design();
  const std::uint64_t stuck = series.unfinished().count;
  const double chance = chance_at_most(stuck, stuck + assessment.samples, confidence);
  const Range proved = hull(proved_bounds(design), {estimate, estimate});
  const Range widened =
      assessment.interval + reach_of_unseen(design, series.tally()) * Range{0, chance};
  assessment.interval =
      assessment.holds() && design.method == Method::plain ? proved.clamp(widened) : proved;
  assessment.support = Support::bounded;
  assessment.doubt.clear();
}

}  // namespace

Range proved_bounds(const Design& design) {
  return design.u != nullptr ? design.u->bounds : question_range(design);
}

Assessment assess(const Series& series, const Goal& goal, double confidence) {
  const Design& design = series.design();
  const Range proved = proved_bounds(design);
  const Tally& tally = series.tally();
  // One path that is paid infinitely much proves the mean infinite, and so may the solver.
  const double known = series.infinite().value_or(proved.width() == 0 ? proved.low : 0);
  if (std::isinf(known)) {
    return {.estimate = known,
            .interval = {known, known},
            .support = Support::bounded,
            .samples = tally.count() + (series.infinite() ? 1 : 0)};
  }
  if (tally.count() == 0) return {.interval = proved};

  Assessment assessment = moments_of(design, tally);
  const Range range = question_range(design);
  const double estimate = range.clamp(assessment.estimate.value_or(0));
  assessment.estimate = estimate;
  set_interval(assessment, estimate, series, goal, confidence);
  if (series.unfinished().is_stuck) allow_for_stuck_paths(assessment, estimate, series, confidence);
  assessment.interval = range.clamp(assessment.interval);
  return assessment;
}

}  // namespace zerovar::detail
