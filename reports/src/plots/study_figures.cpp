#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <tuple>

#include "digits.hpp"
#include "plots/chart.hpp"
#include "plots/figures.hpp"
#include "plots/row_groups.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

/// What a chart shows of each row.
using Measure = std::optional<Observed> (*)(const StudyRow&);

std::optional<Observed> variance_of(const StudyRow& row) { return row.variance; }

std::optional<Observed> time_of(const StudyRow& row) {
  return row.seconds_to_target ? std::optional{Observed{*row.seconds_to_target}} : std::nullopt;
}

Chart::Point row_point(const StudyRow& row, Observed x, Observed y) {
  return {.x = x, .y = y, .is_unreliable = row.result.status == Status::unreliable};
}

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

/// The 16 of "N=16".
std::optional<Observed> swept_value(const Study& study) {
  const std::string text = study.label.substr(study.label.find('=') + 1);
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || !std::isfinite(value)) return std::nullopt;
  return Observed{value};
}

void add_swept_point(Chart::Series& series, const Study& study, const StudyRow& row,
                     Measure measure) {
  const auto x = swept_value(study);
  const auto y = measure(row);
  if (!x || !y) return;
  const auto is_before = [&](const Chart::Point& point) { return point.x.value <= x->value; };
  series.points.insert(std::ranges::partition_point(series.points, is_before),
                       row_point(row, *x, *y));
}

/// Of each solver and method, the row of each study that has the least of the measure.
Chart sweep_chart(std::span<const Study* const> studies, Measure measure, std::string_view subject,
                  const char* y_title) {
  const std::string& label = studies.front()->label;
  const std::string constant = label.substr(0, label.find('='));
  Chart chart{.title = fmt::format("{} against {}", subject, constant),
              .x_title = constant,
              .y_title = y_title,
              .y_scale = Scale::log};
  const auto rank = [&](const StudyRow* row) {
    const auto y = measure(*row);
    return std::tuple{!y, row->result.status == Status::unreliable, y ? y->value.log() : 0};
  };
  for (const RowGroup& group : row_groups(studies)) {
    Chart::Series series{.name = group.name, .look = group.look, .is_joined = true};
    for (const Study* study : studies) {
      const std::vector<const StudyRow*> rows = group.rows(*study);
      if (!rows.empty())
        add_swept_point(series, *study, *std::ranges::min(rows, {}, rank), measure);
    }
    chart.series.push_back(series);
  }
  Chart::Series plain{.name = "plain", .look = kNeutral, .is_joined = true};
  for (const Study* study : studies) add_swept_point(plain, *study, study->plain, measure);
  chart.series.push_back(plain);
  return chart;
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

std::vector<Figure> sweep_figures(std::span<const Study* const> studies) {
  return {to_figure(sweep_chart(studies, variance_of, "Variance", "variance"),
                    "Each method at the resolution that gave it the least variance."),
          to_figure(sweep_chart(studies, time_of, "Time to the target", "seconds"),
                    "Each method at the resolution that would reach the target soonest.")};
}

}  // namespace zerovar::detail
