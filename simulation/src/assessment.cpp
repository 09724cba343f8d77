#include "assessment.hpp"

#include <fmt/core.h>

#include <cmath>

#include "statistics/interval.hpp"

namespace zerovar::detail {
namespace {

// Up to assess(), every double counts the design's unit.

Range question_range(const Design& design) {
  return in_units(design.experiment->problem().data().range, design.unit);
}

Range proved_with(const Design& design, double estimate) {
  return hull(in_units(proved_bounds(design), design.unit), {estimate, estimate});
}

struct Moments {
  double estimate;
  double deviation;  // Of one sample, as it enters the estimate.
  double time;       // That a sample stands for.
};

Moments moments_of(const Design& design, const Tally& tally) {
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

/// A bound on what the solver's rounding, and the estimate's own, can have done to it.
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
  // No table goes beyond a walk's reach, and hardly any path. Tilted ones have no such limit.
  const auto& prospect = design.experiment->problem().data().prospect;
  if (prospect && design.method != Method::cramer && design.method != Method::minh_sorli &&
      design.unit == 1)
    error += prospect->beyond_reach(estimate);
  const double margin = static_cast<double>(error) + 1e-14 * std::abs(estimate);
  return {-margin, margin};
}

/// How far the estimate would move if the samples were all replaced by an extreme one. Unbounded
/// where weights or the lengths of cycles have no known limit.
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

/// A fit can be exact wherever the paths went and wrong in states that they missed, and then no
/// spread shows it. This is how far such a path is taken to stray: as far as plain ones do or, if
/// it is weighted, by the answer itself. It is 0 where the samples give no such scale.
double reach_of_a_fit(const Series& series, double estimate) {
  constexpr double kStepsOfOnePath = 256;  // A long window counts as several.
  const Design& design = series.design();
  // A walk that cannot overshoot gives every tilted path the same weight.
  if (design.method == Method::cramer && series.tail().is_flat) return 2 * std::abs(estimate);
  if (!needs_u(design.method) || !design.u->fit) return 0;
  if (design.has_grid() && series.tail().is_light()) return 0;
  if (design.method == Method::importance) return design.u->is_all_fit() ? 2 * estimate : 0;
  const Tally* rewards = series.bare_rewards();
  if (rewards == nullptr || !rewards->tail().is_light()) return 0;
  const Moments bare = moments_of(design, *rewards);
  if (design.experiment->kind() != Experiment::Kind::window) return 2 * bare.deviation;
  const double steps = series.steps() / static_cast<double>(rewards->count());
  return 2 * bare.deviation / bare.time / std::sqrt(std::max(steps / kStepsOfOnePath, 1.0));
}

/// The interval of a fit whose samples say too little by themselves. With the tail index a, the
/// samples beyond the largest add about a / (a - 1) times its share to the mean, so an unseen share
/// of four times the largest allows for an index of 4 / 3. A lower one shows in a wide margin.
std::optional<Range> allow_for_a_fit(Assessment& assessment, Range usual, const Moments& moments,
                                     const Series& series, const Goal& goal, double unseen) {
  const double reach = reach_of_a_fit(series, moments.estimate);
  if (!(reach > 0)) return std::nullopt;
  const Tail tail = series.tally().tail();
  const auto count = static_cast<double>(series.tally().count());
  const bool is_light = series.tail().is_light();
  const double largest = is_light ? 0 : moments.deviation * std::sqrt(tail.largest_share * count);
  const double margin = unseen * (reach + 4 * largest);
  const Range wide = usual + Range{-margin, margin};
  const Number unit = series.design().unit;
  assessment.cautious_width = wide.width() * unit;
  assessment.cautious_allowance = margin * unit;
  const bool suffices = !is_light && margin <= reach / 20 &&
                        goal.is_precise(moments.estimate * unit, to_interval(wide, unit));
  if (!suffices && 2 * unseen * reach <= usual.width()) return std::nullopt;
  assessment.support = Support::bounded;
  return wide;
}

/// Samples only correct the solver's value. So what they have not seen is taken to be no more than
/// the whole correction, by the solver's own estimate, where that is small enough to be of use.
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

bool is_deterministic(const Design& design) {
  const ProblemData& problem = design.experiment->problem().data();
  if (const auto& walk = problem.walk) {
    const bool stays_at_0 =
        walk->steps().high <= 0 && (walk->start() == 0 || problem.total() == nullptr);
    const bool is_over =
        problem.total() != nullptr && !walk->starts_stationary &&
        (lasting_phase(problem).length == 0 ||
         evaluate(lasting_phase(problem).until, std::array{walk->start(), 0.0, 0.0}) != 0);
    return walk->variance == 0 || stays_at_0 || is_over;
  }
  if (!problem.diffusion) return false;
  const auto has_noise = [](const Equation& equation) { return equation.motion.has_noise(); };
  return lasting_phase(problem).length == 0 ||
         std::ranges::none_of(problem.diffusion->equations, has_noise);
}

/// What a walk is paid in places that so few paths are unlikely to have seen. Steering goes there,
/// and a control knows of them, unless they hold most of the answer.
double unseen_of_a_walk(const Series& series) {
  const Design& design = series.design();
  const ProblemData& problem = design.experiment->problem().data();
  if (!problem.walk || is_deterministic(design) || design.method == Method::minh_sorli) return 0;
  const Prospect& prospect = *problem.prospect;
  const bool starts_unsteered = problem.walk->starts_stationary && problem.total() != nullptr;
  const bool is_steered = design.method == Method::importance || design.method == Method::cramer;
  if ((is_steered && !starts_unsteered) || (design.has_controls() && !prospect.is_lopsided))
    return 0;
  auto tries = static_cast<double>(series.tally().count());
  // In the long run, a walk tries anew each time that the drift has undone a typical rise.
  if (design.experiment->is_ratio())
    tries = std::max(tries,
                     series.steps() * std::min(-problem.walk->mean / prospect.decay_length, 1.0));
  return prospect.rarer_than(-std::log(tries)) / design.unit;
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
Range find_interval(Assessment& assessment, const Moments& moments, const Series& series,
                    const Goal& goal, double confidence) {
  const Design& design = series.design();
  const Tally& tally = series.tally();
  const Tail tail = series.tail();
  const double estimate = moments.estimate;
  Range usual = Range{estimate, estimate} + numerical_margin(series, estimate);
  if (tally.count() > 1) {
    const double std_error = moments.deviation / std::sqrt(static_cast<double>(tally.count()));
    usual = usual + student_margin(std_error, tally.count(), tail.skewness, confidence);
  }
  const double room = goal.tolerance(estimate * design.unit) / design.unit / 4;
  usual = hull(usual, Range{estimate, estimate} + series.step_bias().margin(confidence, room));
  const double far_off = unseen_of_a_walk(series);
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
    const Number deviation = std::hypot(moments.deviation, unseen_deviation) * design.unit;
    if (is_finite(deviation)) assessment.variance_bound = deviation * deviation * moments.time;
  };

  const std::optional<double> error = error_of_a_fit(design, goal, estimate);
  const double cautious = unseen * reach_of_a_fit(series, estimate);
  if (error && (*error < cautious || cautious == 0 || !tail.is_light())) {
    assessment.support = Support::bounded;
    assessment.floor = *error * design.unit;
    return usual + Range{-*error, *error};
  }
  if (const auto wide = allow_for_a_fit(assessment, usual, moments, series, goal, unseen)) {
    if (!tail.is_light()) bound_variance((wide->high - usual.high) / std::sqrt(unseen));
    return *wide;
  }
  if ((tail.is_light() && !is_rounding) || is_deterministic(design)) {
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
  return design.u != nullptr ? design.u->bounds
                             : to_interval(design.experiment->problem().data().range);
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

  const Moments moments = moments_of(design, tally);
  Assessment assessment{.estimate = moments.estimate * design.unit,
                        .time_per_sample = moments.time,
                        .samples = tally.count()};
  if (tally.count() > 1) {
    const Number deviation = moments.deviation * design.unit;
    assessment.std_error = deviation / std::sqrt(static_cast<double>(tally.count()));
    assessment.variance = deviation * deviation * moments.time;
  }
  if (design.pace.step > 0) assessment.stepping = {design.pace.step, series.step_bias().mean()};
  Range interval = find_interval(assessment, moments, series, goal, confidence);
  if (series.unfinished().is_stuck) {
    interval = allow_for_stuck_paths(assessment, interval, proved_with(design, moments.estimate),
                                     series, confidence);
  }
  assessment.interval = to_interval(question_range(design).clamp(interval), design.unit);
  question_the_formula(assessment, series);
  assessment.floor += numerical_margin(series, moments.estimate).high * design.unit;
  return assessment;
}

}  // namespace zerovar::detail
