#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "digits.hpp"
#include "plots/canvas.hpp"
#include "plots/figures.hpp"
#include "plots/row_groups.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

constexpr double kRowPitch = 16;
constexpr double kRowsLeft = 78;  // Labels stand to the left of this.

/// An end that is infinite becomes an arrow.
void draw_interval(Canvas& canvas, const Result& result, double y, auto x_of, Look look) {
  const auto [low, high] = result.interval;
  canvas.line({x_of(low), y}, {x_of(high), y}, Stroke::thick, look);
  for (const Number end : {low, high}) {
    const double x = x_of(end);
    if (is_finite(end)) {
      canvas.line({x, y - 4}, {x, y + 4}, Stroke::thin, look);
    } else {
      canvas.arrow({x, y}, {x + (end > 0 ? 4 : -4), y}, look);
    }
  }
  if (result.estimate) canvas.glyph({x_of(*result.estimate), y}, Glyph::solid, look);
}

/// One line of the two plots that compare a study's intervals. A heading has no result.
struct IntervalLine {
  std::string label;
  const Result* result = nullptr;
  Look look = kNeutral;
};

std::vector<IntervalLine> interval_lines(const Study& study) {
  std::vector<IntervalLine> lines{{"plain", &study.plain.result}};
  for (const RowGroup& group : row_groups(study)) {
    lines.push_back({group.name});
    for (const StudyRow* row : group.rows(study)) {
      const SolverSummary& solver = *row->result.solver;
      lines.push_back({solver.resolution > 0 ? grouped_digits(solver.resolution) : solver.name,
                       &row->result, group.look});
    }
  }
  return lines;
}

double height_of_line(std::size_t index) {
  return kBelowTitle + kRowPitch * (static_cast<double>(index) + 0.5);
}

double bottom_of(const std::vector<IntervalLine>& lines) {
  return height_of_line(lines.size()) - kRowPitch / 4;
}

/// Draws the labels, and lets `draw` fill in each line that has an interval.
void draw_lines(Canvas& canvas, const std::vector<IntervalLine>& lines, auto draw) {
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const auto& [label, result, look] = lines[index];
    const double y = height_of_line(index);
    if (result == nullptr) {
      canvas.text({0, y}, label);
      continue;
    }
    canvas.text({kRowsLeft - 12, y}, label, Align::end);
    if (result->status == Status::unreliable) canvas.glyph({kRowsLeft - 6, y}, Glyph::alarm);
    if (has_bound(result->interval)) {
      draw(*result, y, look);
    } else {
      canvas.text({kRowsLeft + 4, y}, "no interval");
    }
  }
}

std::vector<Key> alarm_key(const std::vector<IntervalLine>& lines) {
  for (const IntervalLine& line : lines) {
    if (line.result && line.result->status == Status::unreliable) {
      return {{Glyph::alarm, kNeutral, "unreliable"}};
    }
  }
  return {};
}

Number half_width_of(const Interval& interval) {
  return interval.low == interval.high ? Number{0} : (interval.high - interval.low) / 2;
}

/// How far from the reference a line has to reach: two and a half half-widths, or else to its ends.
Number reach_of(const Interval& interval, Number reference) {
  Number reach = 0;
  for (const Number distance : {2.5 * half_width_of(interval), (interval.low - reference).abs(),
                                (interval.high - reference).abs()}) {
    if (is_finite(distance)) reach = std::max(reach, distance);
  }
  return reach > 0 ? reach : Number{1};
}

// Widths differ by many orders, so no one scale can show them all. This plot shows where each
// interval lies, on a scale of its own, and the next one shows how wide it is.
Figure position_figure(const Study& study, const std::vector<IntervalLine>& lines) {
  Figure figure{.title = "Intervals against the reference",
                .caption = "There is no finite reference."};
  if (!study.reference || !is_finite(study.reference->value)) return figure;
  const Reference& reference = *study.reference;

  constexpr double kCentre = (kRowsLeft + kCanvasWidth) / 2;
  constexpr double kReach = kCanvasWidth - kCentre - 6;
  Canvas canvas;
  canvas.line({kCentre, kBelowTitle}, {kCentre, bottom_of(lines)}, Stroke::thin);
  draw_lines(canvas, lines, [&](const Result& result, double y, Look look) {
    const Number reach = reach_of(result.interval, reference.value);
    const auto x_of = [&](Number value) {
      return kCentre + kReach * std::clamp<double>((value - reference.value) / reach, -1, 1);
    };
    canvas.band({x_of(reference.interval.low), y - kRowPitch / 2},
                {x_of(reference.interval.high), y + kRowPitch / 2});
    draw_interval(canvas, result, y, x_of, look);
  });
  canvas.text({kCentre, bottom_of(lines) + 12},
              "reference " + earned_digits(reference.value, reference.interval), Align::middle);
  figure.svg = canvas.svg(figure.title, canvas.legend(bottom_of(lines) + 22, alarm_key(lines)));
  figure.caption = fmt::format(
      "One line for each resolution, {}. Each line is magnified by a factor of its own, so compare "
      "positions here, not widths. Grey shows the reference's own uncertainty, on the line's "
      "scale.",
      confidence_text(study.plain.result.confidence));
  return figure;
}

Figure width_figure(const std::vector<IntervalLine>& lines) {
  Figure figure{.title = "Widths of the intervals",
                .caption =
                    "The same intervals on one logarithmic scale. Each comes from the samples "
                    "that measured its row's variance, whose number may differ."};
  std::vector<Number> widths;
  for (const IntervalLine& line : lines) {
    if (line.result && has_bound(line.result->interval)) {
      widths.push_back(half_width_of(line.result->interval));
    }
  }
  if (widths.empty()) return figure;

  const Axis axis{widths, Scale::log};
  Canvas canvas;
  const double below_axis =
      canvas.x_axis(axis, {kRowsLeft, kBelowTitle}, {kCanvasWidth, bottom_of(lines)}, "half-width");
  draw_lines(canvas, lines, [&](const Result& result, double y, Look look) {
    const double x = std::lerp(kRowsLeft, kCanvasWidth, axis.place(half_width_of(result.interval)));
    canvas.band({kRowsLeft, y - 3}, {x, y + 3}, look);
    canvas.glyph({x, y}, Glyph::solid, look);
  });
  figure.svg = canvas.svg(figure.title, canvas.legend(below_axis, alarm_key(lines)));
  return figure;
}

/// What to subtract from values that lie too close together for the labels of an axis.
Number common_part(const std::vector<Number>& values, Number estimate) {
  const auto is_close = [&](Number value) {
    return (value - estimate).abs() < 1e-3 * estimate.abs();
  };
  const auto differs = [&](Number value) { return value != estimate; };
  return std::ranges::all_of(values, is_close) && std::ranges::any_of(values, differs) ? estimate
                                                                                       : Number{0};
}

}  // namespace

std::vector<Figure> interval_figures(const Study& study) {
  const std::vector<IntervalLine> lines = interval_lines(study);
  return {position_figure(study, lines), width_figure(lines)};
}

Figure answer_figure(const Result& result) {
  Figure figure{.title = "The estimate and its interval", .caption = "The run gave no estimate."};
  if (!result.estimate) return figure;
  const SolverSummary* solver = solver_of(result);
  const std::optional<Number> solved = solver ? solver->value : std::nullopt;

  std::vector<Number> values{result.interval.low, result.interval.high, *result.estimate};
  if (solved) values.push_back(*solved);
  const Number origin = common_part(values, *result.estimate);
  for (Number& value : values) value -= origin;
  const Axis axis{values, Scale::linear};
  const auto x_of = [&](Number value) { return kCanvasWidth * axis.place(value - origin); };

  const double bottom = kBelowTitle + (solved ? 48 : 28);
  Canvas canvas;
  const double below_axis = canvas.x_axis(axis, {0, kBelowTitle}, {kCanvasWidth, bottom},
                                          origin == 0 ? "value" : "difference from the estimate");
  draw_interval(canvas, result, kBelowTitle + 14, x_of, 0);
  std::vector<Key> keys{
      {Glyph::solid, 0, "estimate " + earned_digits(*result.estimate, result.interval)}};
  if (solved) {
    canvas.glyph({x_of(*solved), kBelowTitle + 34}, Glyph::solid, 1);
    keys.push_back({Glyph::solid, 1, "solver alone " + earned_digits(*solved, result.interval)});
  }
  if (result.status == Status::unreliable) {
    canvas.glyph({x_of(*result.estimate) + 8, kBelowTitle + 6}, Glyph::alarm);
    keys.push_back({Glyph::alarm, kNeutral, "unreliable"});
  }
  figure.svg = canvas.svg(figure.title, canvas.legend(below_axis, keys));
  const bool corrects_solver = solved && result.method != Method::numerical;
  figure.caption =
      corrects_solver ? "The gap between the two is what the simulation corrected." : "";
  return figure;
}

}  // namespace zerovar::detail
