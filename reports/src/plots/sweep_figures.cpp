// Answers to one question, against the values of the constants that were swept.
#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "plots/chart.hpp"
#include "plots/figures.hpp"
#include "plots/row_groups.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

/// The answers that differ in the constant of the x axis alone.
template <class Answer>
struct Curve {
  std::string others;  // Their other constants.
  std::vector<const Answer*> answers{};
};

/// The one with the most values.
template <class Answer>
std::string constant_of_axis(std::span<const Answer* const> answers) {
  std::map<std::string, std::set<std::string>> values;
  for (const Answer* answer : answers) {
    for (const auto& [name, value] : answer->constants) values[name].insert(value);
  }
  return std::ranges::max_element(values, {}, [](const auto& one) { return one.second.size(); })
      ->first;
}

template <class Answer>
std::vector<Curve<Answer>> curves_of(std::span<const Answer* const> answers,
                                     const std::string& axis) {
  std::vector<Curve<Answer>> curves;
  for (const Answer* answer : answers) {
    Constants others = answer->constants;
    if (others.erase(axis) == 0) continue;
    const std::string text = constants_text(others);
    const auto found = std::ranges::find(curves, text, &Curve<Answer>::others);
    (found == curves.end() ? curves.emplace_back(Curve<Answer>{text}) : *found)
        .answers.push_back(answer);
  }
  return curves;
}

/// At the value that the text has, if that is a number.
void add_swept_point(Chart::Series& series, const std::string& x, Chart::Point point) {
  const std::optional<double> value = number_in_text(x);
  if (!value) return;
  point.x = {*value};
  const auto is_before = [&](const Chart::Point& other) { return other.x.value <= *value; };
  series.points.insert(std::ranges::partition_point(series.points, is_before), point);
}

/// What a chart shows of each row.
using RowMeasure = std::optional<Observed> (*)(const StudyRow&);

std::optional<Observed> variance_of(const StudyRow& row) { return row.variance; }

/// Of each solver and method, the row of each study that has the least of the measure.
Chart sweep_chart(const Curve<Study>& curve, const std::string& axis, RowMeasure measure,
                  std::string_view subject, const char* y_title) {
  Chart chart{.title = fmt::format("{} against {}{}{}", subject, axis,
                                   curve.others.empty() ? "" : " at ", curve.others),
              .x_title = axis,
              .y_title = y_title,
              .y_scale = Scale::log};
  const auto rank = [&](const StudyRow* row) {
    const auto y = measure(*row);
    return std::tuple{!y, row->result.status == Status::unreliable, y ? y->value.log() : 0};
  };
  const auto add = [&](const Study& study, const StudyRow& row) {
    if (const auto y = measure(row))
      add_swept_point(chart.series.back(), study.constants.at(axis), row_point(row, {}, *y));
  };
  for (const RowGroup& group : row_groups(curve.answers)) {
    chart.series.push_back({.name = group.name, .look = group.look, .is_joined = true});
    for (const Study* study : curve.answers) {
      const std::vector<const StudyRow*> rows = group.rows(*study);
      if (!rows.empty()) add(*study, *std::ranges::min(rows, {}, rank));
    }
  }
  chart.series.push_back({.name = "plain", .look = kNeutral, .is_joined = true});
  for (const Study* study : curve.answers) add(*study, study->plain);
  return chart;
}

}  // namespace

std::vector<Figure> sweep_figures(std::span<const Result* const> results) {
  const std::string axis = constant_of_axis(results);
  Chart chart{.title = "Estimate against " + axis, .x_title = axis, .y_title = "estimate"};
  for (const auto& [others, answers] : curves_of(results, axis)) {
    Chart::Series series{.name = others, .look = chart.series.size(), .is_joined = true};
    for (const Result* result : answers) {
      if (!result->estimate) continue;
      add_swept_point(series, result->constants.at(axis),
                      {.y = {*result->estimate},
                       .is_unreliable = result->status == Status::unreliable,
                       .interval = result->interval});
    }
    chart.series.push_back(std::move(series));
  }
  return {to_figure(chart,
                    "A line through a marker is its interval, where that is wide enough to show.")};
}

std::vector<Figure> sweep_figures(std::span<const Study* const> studies) {
  const std::string axis = constant_of_axis(studies);
  std::vector<Figure> figures;
  for (const Curve<Study>& curve : curves_of(studies, axis)) {
    figures.push_back(to_figure(sweep_chart(curve, axis, variance_of, "Variance", "variance"),
                                "Each method at the resolution that gave it the least variance."));
    figures.push_back(
        to_figure(sweep_chart(curve, axis, time_of, "Time to the target", "seconds"),
                  "Each method at the resolution that would reach the target soonest."));
  }
  return figures;
}

}  // namespace zerovar::detail
