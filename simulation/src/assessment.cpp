#include "assessment.hpp"

#include <fmt/core.h>

#include <cmath>

#include "allowances.hpp"
#include "model_kind.hpp"
#include "statistics/interval.hpp"

namespace zerovar::detail {
namespace {

// Up to assess(), every double counts the design's unit.

Range proved_with(const Design& design, double estimate) {
  return hull(in_units(proved_bounds(design), design.unit), {estimate, estimate});
}

/// The interval of samples that say too little by themselves. With the tail index a, the
/// samples beyond the largest add about a / (a - 1) times its share to the mean, so an unseen share
/// of four times the largest allows for an index of 4 / 3. A lower one shows in a wide margin.
std::optional<Range> allow_for_strays(Assessment& assessment, Range usual, const Spread& spread,
                                      const Series& series, const Goal& goal, double unseen) {
  const double reach = reach_of_strays(series, spread.estimate);
  if (!(reach > 0)) return std::nullopt;
  const Tail tail = series.tally().tail();
  const auto count = static_cast<double>(series.tally().count());
  const bool is_light = series.tail().is_light();
  const double largest = is_light ? 0 : spread.deviation * std::sqrt(tail.largest_share * count);
  const double margin = unseen * (reach + 4 * largest);
  const Range wide = usual + Range{-margin, margin};
  const Number unit = series.design().unit;
  assessment.cautious_width = wide.width() * unit;
  assessment.cautious_allowance = margin * unit;
  const bool suffices = !is_light && margin <= reach / 20 &&
                        goal.is_precise(spread.estimate * unit, to_interval(wide, unit));
  if (!suffices && 2 * unseen * reach <= usual.width()) return std::nullopt;
  assessment.support = Support::bounded;
  return wide;
}

std::string describe_doubt(const Tail& tail, std::uint64_t samples) {
  if (tail.is_flat) {
    return fmt::format(
        "the rewards of all {} samples are the same, and nothing limits what a rarer one could be",
        samples);
  }
  return fmt::format(
      "a few of the {} samples dominate (one holds {:.0f}% of the variance), so the interval may "
      "be too short",
      samples, 100 * tail.largest_share);
}

/// Sets the support, and returns the interval, from the finished paths alone.
Range find_interval(Assessment& assessment, const Spread& spread, const Series& series,
                    const Goal& goal, double confidence) {
  const Design& design = series.design();
  const Tally& tally = series.tally();
  const Tail tail = series.tail();
  const double estimate = spread.estimate;
  Range usual = Range{estimate, estimate} + numerical_margin(series, estimate);
  if (tally.count() > 1) {
    const double std_error = spread.deviation / std::sqrt(static_cast<double>(tally.count()));
    usual = usual + student_margin(std_error, tally.count(), tail.skewness, confidence);
  }
  const double room = goal.tolerance(estimate * design.unit) / design.unit / 4;
  usual = hull(usual, Range{estimate, estimate} + series.step_bias().margin(confidence, room));
  const ModelKind& kind = kind_of(design.problem());
  const double far_off = kind.unseen_reward(series);
  usual = usual + Range{-far_off, far_off};
  const Range reach = reach_of_unseen(design, tally);
  const double unseen = chance_at_most(0, tally.count(), confidence);
  const Range proved = proved_with(design, estimate);
  const Range safe = proved.clamp(usual + reach * Range{0, unseen});
  // With an exact u, so little spread is rounding and interpolation, which need not average out.
  const bool is_exact =
      design.u != nullptr &&
      (design.u->is_exact || (design.u->is_trusted && proved.width() < 1e-6 * std::abs(estimate)));
  const bool is_rounding = is_exact && usual.width() < 1e-6 * std::abs(estimate);
  const auto bound_variance = [&](double unseen_deviation) {
    const Number deviation = std::hypot(spread.deviation, unseen_deviation) * design.unit;
    if (is_finite(deviation)) assessment.variance_bound = deviation * deviation * spread.time;
  };

  const std::optional<double> error = error_of_a_fit(design, goal, estimate);
  const double cautious = unseen * reach_of_strays(series, estimate);
  if (error && (*error < cautious || cautious == 0 || !tail.is_light())) {
    assessment.support = Support::bounded;
    assessment.floor = *error * design.unit;
    return usual + Range{-*error, *error};
  }
  if (const auto wide = allow_for_strays(assessment, usual, spread, series, goal, unseen)) {
    if (!tail.is_light()) bound_variance((wide->high - usual.high) / std::sqrt(unseen));
    return *wide;
  }
  if ((tail.is_light() && !is_rounding) || kind.is_deterministic(design.problem())) {
    assessment.support = Support::normal;
    return usual;
  }
  assessment.support = Support::bounded;
  if (is_exact) {
    if (is_rounding) bound_variance(kSampleRounding * estimate);
    return hull(usual, proved);
  }
  if (reach.is_bounded() ||
      goal.is_precise(estimate * design.unit, to_interval(safe, design.unit))) {
    bound_variance(std::sqrt(unseen) * reach.magnitude());
    return hull(usual, safe);
  }
  assessment.support = tail.is_flat ? Support::nothing_seen : Support::doubtful;
  assessment.is_constant = tally.tail().is_flat && tally.mean_value() != 0;
  assessment.doubt = describe_doubt(tail, tally.count());
  return tail.is_flat ? safe : usual;
}

/// Paths that may never end could be paid anything.
Range allow_for_stuck_paths(Assessment& assessment, Range interval, Range proved,
                            const Series& series, double confidence) {
  const Design& design = series.design();
  const std::uint64_t stuck = series.unfinished().count;
  const double chance = chance_at_most(stuck, stuck + assessment.samples, confidence);
  const Range widened = interval + reach_of_unseen(design, series.tally()) * Range{0, chance};
  const bool can_widen = assessment.holds() && design.method == Method::plain;
  assessment.support = Support::bounded;
  assessment.doubt.clear();
  assessment.variance_bound.reset();
  return can_widen ? proved.clamp(widened) : proved;
}

/// The user's own u can break what the estimators assume.
void question_the_formula(Assessment& assessment, const Series& series) {
  if (const std::uint64_t count = series.marks().run_away; count > 0) {
    assessment.call_in_doubt(fmt::format(
        "{}: {} of {} were given up while u still promised them a reward",
        series.design().method == Method::control ? "u grows too fast for the discount to end paths"
                                                  : "under the new measure paths may never end",
        count, assessment.samples));
  } else if (assessment.holds() && series.is_off_centre()) {
    assessment.call_in_doubt(
        "the martingale does not average zero, as it must: u grows too fast, its mean after a step "
        "is wrong, or it promises rewards that no path has met");
  }
}

}  // namespace

Interval proved_bounds(const Design& design) {
  return design.u != nullptr ? design.u->bounds : to_interval(design.problem().range);
}

Assessment assess(const Series& series, const Goal& goal, double confidence) {
  const Design& design = series.design();
  const Interval proved = proved_bounds(design);
  const Tally& tally = series.tally();
  // One path that is paid infinitely much proves the mean infinite, and so may the solver.
  const double known =
      series.infinite().value_or(proved.low == proved.high ? proved.low.significand() : 0);
  if (std::isinf(known)) {
    return {.estimate = known,
            .interval = {known, known},
            .support = Support::bounded,
            .samples = tally.count() + (series.infinite() ? 1 : 0)};
  }
  if (tally.count() == 0) return {.interval = proved};

  const Spread spread = spread_of(design, tally);
  Assessment assessment{.estimate = spread.estimate * design.unit,
                        .time_per_sample = spread.time,
                        .samples = tally.count()};
  if (tally.count() > 1) {
    const Number deviation = spread.deviation * design.unit;
    assessment.std_error = deviation / std::sqrt(static_cast<double>(tally.count()));
    assessment.variance = deviation * deviation * spread.time;
  }
  if (design.pace.step > 0) assessment.stepping = {design.pace.step, series.step_bias().mean()};
  Range interval = find_interval(assessment, spread, series, goal, confidence);
  if (series.unfinished().is_stuck) {
    interval = allow_for_stuck_paths(assessment, interval, proved_with(design, spread.estimate),
                                     series, confidence);
  }
  assessment.interval = to_interval(question_range(design).clamp(interval), design.unit);
  question_the_formula(assessment, series);
  assessment.floor += numerical_margin(series, spread.estimate).high * design.unit;
  return assessment;
}

}  // namespace zerovar::detail
