#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "digits.hpp"
#include "plots/chart.hpp"
#include "plots/figures.hpp"
#include "plots/row_groups.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

/// A least-squares line passes through the mean of its points, so its slope is enough to draw it.
Chart::Series fitted_line(const Chart::Series& measured, double slope) {
  const auto is_measured = [](Observed observed) {
    return !observed.is_bound && observed.value > 0 && is_finite(observed.value);
  };
  std::vector<double> log_xs;
  double intercepts = 0;
  for (const Chart::Point& point : measured.points) {
    if (!is_measured(point.x) || !is_measured(point.y) || point.is_unreliable) continue;
    log_xs.push_back(point.x.value.log());
    intercepts += point.y.value.log() - slope * log_xs.back();
  }
  Chart::Series line{.look = measured.look, .glyph = std::nullopt, .is_joined = true};
  if (log_xs.empty()) return line;
  const double intercept = intercepts / static_cast<double>(log_xs.size());
  for (const double log_x : {std::ranges::min(log_xs), std::ranges::max(log_xs)}) {
    line.points.push_back(
        {.x = {Number::exp(log_x)}, .y = {Number::exp(intercept + slope * log_x)}});
  }
  return line;
}

void add_variances(Chart& chart, const Study& study, const RowGroup& group) {
  Chart::Series measured{.name = group.name, .look = group.look};
  Chart::Series predicted{.look = group.look, .glyph = Glyph::bar};
  for (const StudyRow* row : group.rows(study)) {
    if (!row->solver_error) continue;
    if (row->variance)
      measured.points.push_back(row_point(*row, *row->solver_error, *row->variance));
    if (row->predicted_variance) {
      predicted.points.push_back(
          {.x = {row->solver_error->value}, .y = {*row->predicted_variance}});
    }
  }
  for (const Slope& slope : study.slopes) {
    if (slope.solver != group.solver || slope.method != group.method) continue;
    measured.name += fmt::format(", slope {:.2f}", slope.slope);
    chart.series.push_back(fitted_line(measured, slope.slope));
  }
  chart.series.push_back(predicted);
  chart.series.push_back(measured);
}

}  // namespace

Figure variance_figure(const Study& study) {
  Chart chart{.title = "Variance against solver error",
              .x_title = "error of the solver's own value",
              .y_title = "variance",
              .x_scale = Scale::log,
              .y_scale = Scale::log,
              .plain = study.plain.variance};
  for (const RowGroup& group : row_groups(study)) add_variances(chart, study, group);
  if (!study.reference)
    return to_figure(chart, "Without a reference the solver's error is unknown.");
  return to_figure(chart,
                   "Markers are measured variances, and short bars are those predicted without "
                   "simulation. A line is a least-squares fit: at a slope of 2, a tenth of the "
                   "error leaves a hundredth of the variance.");
}

Figure time_figure(const Study& study) {
  Chart chart{.title = "Time to the target against resolution",
              .x_title = "resolution",
              .y_title = "seconds",
              .x_scale = Scale::log,
              .y_scale = Scale::log,
              .plain = time_of(study.plain)};
  for (const RowGroup& group : row_groups(study)) {
    Chart::Series series{.name = group.name, .look = group.look, .is_joined = true};
    for (const StudyRow* row : group.rows(study)) {
      const auto time = time_of(*row);
      if (!time) continue;
      const auto resolution = static_cast<double>(row->result.solver->resolution);
      series.points.push_back(row_point(*row, {resolution}, *time));
      if (row != recommended_row(study)) continue;
      series.points.back().is_ringed = true;
      chart.ring_meaning = fmt::format("best: {}{}", word_for(group.method),
                                       plain_is_faster(study) ? ", but plain is faster" : "");
    }
    chart.series.push_back(series);
  }
  return to_figure(chart,
                   fmt::format("The time that a run would take to reach {}, with the solver's. "
                               "A finer u needs fewer samples, but takes longer to find.",
                               study.target));
}

}  // namespace zerovar::detail
