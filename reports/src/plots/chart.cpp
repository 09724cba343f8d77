#include "plots/chart.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "digits.hpp"

namespace zerovar::detail {
namespace {

constexpr double kFrameBottom = kBelowTitle + 200;

/// The area between the axes.
struct Frame {
  Axis x;
  Axis y;
  double left = 0;

  [[nodiscard]] static double height_at(double place) {
    return std::lerp(kFrameBottom, kBelowTitle, place);
  }
  [[nodiscard]] Spot spot(const Chart::Point& point) const {
    return {std::lerp(left, kCanvasWidth, x.place(point.x.value)),
            height_at(y.place(point.y.value))};
  }
  [[nodiscard]] bool holds(const Chart::Point& point) const {
    return x.is_on_scale(point.x.value) && y.is_on_scale(point.y.value);
  }
};

Frame frame_for(const Chart& chart) {
  std::vector<Number> xs;
  std::vector<Number> ys;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Point& point : series.points) {
      xs.push_back(point.x.value);
      ys.push_back(point.y.value);
      if (!point.interval) continue;
      for (const Number end : {point.interval->low, point.interval->high}) {
        if (is_finite(end)) ys.push_back(end);
      }
    }
  }
  if (chart.plain) ys.push_back(chart.plain->value);
  Frame frame{.x = {xs, chart.x_scale.value_or(scale_for(xs))},
              .y = {ys, chart.y_scale.value_or(scale_for(ys))}};
  for (const Axis::Tick& tick : frame.y.ticks()) {
    frame.left = std::max(frame.left, 22 + text_width(tick.label));
  }
  return frame;
}

void draw_y_axis(Canvas& canvas, const Frame& frame, std::string_view title) {
  const double left = frame.left;
  for (const auto& [place, label] : frame.y.ticks()) {
    const double y = Frame::height_at(place);
    canvas.line({left, y}, {kCanvasWidth, y}, Stroke::grid);
    canvas.text({left - 5, y}, label, Align::end);
  }
  canvas.line({left, kBelowTitle}, {left, kFrameBottom}, Stroke::thin);
  for (const double place : frame.y.breaks()) {
    const double y = Frame::height_at(place);
    for (const double at : {y - 2, y + 2})
      canvas.line({left - 4, at + 2}, {left + 4, at - 2}, Stroke::thin);
  }
  canvas.upright_text({6, Frame::height_at(0.5)}, title);
}

void draw_joins(Canvas& canvas, const Frame& frame, const Chart::Series& series) {
  for (std::size_t next = 1; next < series.points.size(); ++next) {
    const Chart::Point& from = series.points[next - 1];
    const Chart::Point& to = series.points[next];
    if (!frame.holds(from) || !frame.holds(to)) continue;
    canvas.line(frame.spot(from), frame.spot(to), Stroke::thin, series.look);
  }
}

void draw_interval(Canvas& canvas, const Frame& frame, const Chart::Point& point, Look look) {
  if (!point.interval) return;
  const auto end = [&](Number value, double edge) {
    return Spot{frame.spot(point).x,
                Frame::height_at(is_finite(value) ? frame.y.place(value) : edge)};
  };
  canvas.line(end(point.interval->low, 0), end(point.interval->high, 1), Stroke::thin, look);
}

bool is_only_bound(const Chart::Point& point) { return point.x.is_bound || point.y.is_bound; }

void draw_point(Canvas& canvas, Spot spot, const Chart::Point& point, Glyph glyph, Look look) {
  if (point.x.is_bound) canvas.arrow(spot, {spot.x - 13, spot.y}, look);
  if (point.y.is_bound) canvas.arrow(spot, {spot.x, spot.y + 13}, look);
  canvas.glyph(spot, is_only_bound(point) ? Glyph::hollow : glyph, look);
  if (point.is_unreliable) canvas.glyph({spot.x + 8, spot.y - 6}, Glyph::alarm);
  if (point.is_ringed) canvas.glyph(spot, Glyph::ring);
}

bool has_point(const Chart& chart, auto is_sought) {
  return std::ranges::any_of(chart.series, [&](const Chart::Series& series) {
    return std::ranges::any_of(series.points, is_sought);
  });
}

std::vector<Key> keys_for(const Chart& chart) {
  std::vector<Key> keys;
  for (const Chart::Series& series : chart.series) {
    if (series.name.empty() || series.points.empty()) continue;
    keys.push_back({series.glyph.value_or(Glyph::bar), series.look, series.name});
  }
  const auto is_prediction = [](const Chart::Series& series) {
    return series.glyph == Glyph::bar && !series.points.empty();
  };
  if (std::ranges::any_of(chart.series, is_prediction))
    keys.push_back({Glyph::bar, kNeutral, "predicted"});
  if (chart.plain) {
    keys.push_back({Glyph::dashes, kNeutral, chart.plain->is_bound ? "plain, at most" : "plain"});
  }
  if (has_point(chart, is_only_bound)) keys.push_back({Glyph::hollow, kNeutral, "upper bound"});
  if (has_point(chart, &Chart::Point::is_unreliable))
    keys.push_back({Glyph::alarm, kNeutral, "unreliable"});
  if (has_point(chart, &Chart::Point::is_ringed))
    keys.push_back({Glyph::ring, kNeutral, chart.ring_meaning});
  return keys;
}

}  // namespace

Figure to_figure(const Chart& chart, std::string caption) {
  Figure figure{.title = chart.title, .caption = std::move(caption)};
  if (!has_point(chart, [](const Chart::Point&) { return true; })) return figure;

  const Frame frame = frame_for(chart);
  Canvas canvas;
  draw_y_axis(canvas, frame, chart.y_title);
  const double below_axis = canvas.x_axis(frame.x, {frame.left, kBelowTitle},
                                          {kCanvasWidth, kFrameBottom}, chart.x_title);
  if (chart.plain) {
    const double y = Frame::height_at(frame.y.place(chart.plain->value));
    canvas.line({frame.left, y}, {kCanvasWidth, y}, Stroke::dashed);
  }
  for (const Chart::Series& series : chart.series) {
    if (series.is_joined) draw_joins(canvas, frame, series);
    if (!series.glyph) continue;
    for (const Chart::Point& point : series.points) {
      draw_interval(canvas, frame, point, series.look);
      draw_point(canvas, frame.spot(point), point, *series.glyph, series.look);
    }
  }
  figure.svg = canvas.svg(chart.title, canvas.legend(below_axis, keys_for(chart)));
  return figure;
}

}  // namespace zerovar::detail
