#include "plots/canvas.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "markup.hpp"

namespace zerovar::detail {
namespace {

constexpr double kCharacterWidth = 6.6;
constexpr double kLineHeight = 17;

// The colours of Okabe and Ito, which stay apart under the common kinds of colour blindness.
constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
// Paths from a marker's centre: circle, square, triangle, diamond, triangle down, and cross.
constexpr std::array kShapes{"m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0 -7.2 0z",
                             "m-3.1 -3.1h6.2v6.2h-6.2z",
                             "m0 -4.4l4 7h-8z",
                             "m0 -4.4l4 4.4l-4 4.4l-4 -4.4z",
                             "m0 4.4l4 -7h-8z",
                             "m-1.3 -4h2.6v2.7h2.7v2.6h-2.7v2.7h-2.6v-2.7h-2.7v-2.6h2.7z"};

std::string_view colour_of(Look look) {
  return look == kNeutral ? "#56606b" : kColours[look % kColours.size()];
}

std::string_view shape_of(Look look) {
  return kShapes[look == kNeutral ? 0 : look % kShapes.size()];
}

/// Users' names can be of any length.
std::string cut_to_canvas(std::string_view text) {
  auto length = static_cast<std::size_t>(kCanvasWidth / kCharacterWidth);
  if (text.size() <= length) return markup_safe(text);
  length -= 3;
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80) --length;
  return markup_safe(text.substr(0, length)) + "...";
}

/// Every how many ticks there is room for a label.
std::size_t label_stride(const Axis& axis, double length) {
  const std::vector<Axis::Tick>& ticks = axis.ticks();
  const auto is_crowded = [&](std::size_t stride) {
    for (std::size_t next = stride; next < ticks.size(); next += stride) {
      const Axis::Tick& before = ticks[next - stride];
      const double needed = (text_width(before.label) + text_width(ticks[next].label)) / 2 + 4;
      if (length * (ticks[next].place - before.place) < needed) return true;
    }
    return false;
  };
  std::size_t stride = 1;
  while (is_crowded(stride)) ++stride;
  return stride;
}

}  // namespace

double text_width(std::string_view text) {
  return kCharacterWidth * static_cast<double>(text.size());
}

void Canvas::text(Spot spot, std::string_view text, Align align) {
  constexpr std::array kAnchors{"start", "middle", "end"};
  elements_ +=
      fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", spot.x,
                  spot.y + 4, kAnchors[static_cast<std::size_t>(align)], cut_to_canvas(text));
}

void Canvas::upright_text(Spot spot, std::string_view text) {
  elements_ += fmt::format(
      "<text transform=\"translate({:.1f} {:.1f}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
      spot.x + 4, spot.y, cut_to_canvas(text));
}

void Canvas::line(Spot from, Spot to, Stroke stroke, Look look) {
  constexpr std::array kPens{R"(stroke-width=".6" opacity=".25")", R"(stroke-width="1.1")",
                             R"(stroke-width="1.1" stroke-dasharray="5 3")",
                             R"(stroke-width="2.2")"};
  elements_ +=
      fmt::format("<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" stroke=\"{}\" {}/>\n", from.x, from.y,
                  to.x, to.y, colour_of(look), kPens[static_cast<std::size_t>(stroke)]);
}

void Canvas::band(Spot corner, Spot opposite, Look look) {
  elements_ += fmt::format(
      "<path d=\"M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}z\" fill=\"{4}\" opacity=\".22\"/>\n",
      corner.x, corner.y, opposite.x, opposite.y, colour_of(look));
}

void Canvas::glyph(Spot spot, Glyph glyph, Look look) {
  const auto [x, y] = spot;
  const std::string_view colour = colour_of(look);
  switch (glyph) {
    case Glyph::solid:
    case Glyph::hollow:
      elements_ += fmt::format("<path d=\"M{:.1f} {:.1f}{}\" fill=\"{}\" stroke=\"{}\"/>\n", x, y,
                               shape_of(look), glyph == Glyph::solid ? colour : "#fff", colour);
      return;
    case Glyph::dot:
      elements_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"1.9\" fill=\"{}\"/>\n", x,
                               y, colour);
      return;
    case Glyph::ring:
      elements_ += fmt::format(
          "<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"7.5\" fill=\"none\" stroke=\"#1c2127\" "
          "stroke-width=\"1.4\"/>\n",
          x, y);
      return;
    case Glyph::alarm:
      elements_ += fmt::format(
          "<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"middle\" font-weight=\"bold\">!</text>\n",
          x, y + 4);
      return;
    case Glyph::bar:
    case Glyph::dashes:
      line({x - 8, y}, {x + 8, y}, glyph == Glyph::bar ? Stroke::thick : Stroke::dashed, look);
      return;
  }
}

void Canvas::arrow(Spot from, Spot to, Look look) {
  line(from, to, Stroke::thin, look);
  const double backward = std::atan2(from.y - to.y, from.x - to.x);
  for (const double turn : {-std::numbers::pi / 5, std::numbers::pi / 5}) {
    line(to, {to.x + 4 * std::cos(backward + turn), to.y + 4 * std::sin(backward + turn)},
         Stroke::thin, look);
  }
}

double Canvas::x_axis(const Axis& axis, Spot top_left, Spot bottom_right, std::string_view title) {
  const auto [left, top] = top_left;
  const auto [right, bottom] = bottom_right;
  const std::size_t stride = label_stride(axis, right - left);
  for (std::size_t index = 0; index < axis.ticks().size(); ++index) {
    const auto& [place, label] = axis.ticks()[index];
    const double x = std::lerp(left, right, place);
    line({x, top}, {x, bottom}, Stroke::grid);
    const double reach = text_width(label) / 2;
    if (index % stride != 0 || x < reach || x + reach > kCanvasWidth) continue;
    line({x, bottom}, {x, bottom + 3}, Stroke::thin);
    text({x, bottom + 12}, label, Align::middle);
  }
  line({left, bottom}, bottom_right, Stroke::thin);
  for (const double place : axis.breaks()) {
    const double x = std::lerp(left, right, place);
    for (const double at : {x - 2, x + 2})
      line({at - 2, bottom + 4}, {at + 2, bottom - 4}, Stroke::thin);
  }
  const double centre = std::min((left + right) / 2, kCanvasWidth - text_width(title) / 2);
  text({std::max(centre, kCanvasWidth / 2), bottom + 12 + kLineHeight}, title, Align::middle);
  return bottom + 22 + kLineHeight;
}

double Canvas::legend(double top, const std::vector<Key>& keys) {
  Spot next{0, top + kLineHeight / 2 + 2};
  for (const Key& key : keys) {
    const double width = 22 + text_width(key.text);
    if (next.x > 0 && next.x + width > kCanvasWidth) next = {0, next.y + kLineHeight};
    glyph({next.x + 10, next.y}, key.glyph, key.look);
    text({next.x + 22, next.y}, key.text);
    next.x += width + 4;
  }
  return keys.empty() ? top : next.y + kLineHeight / 2 + 2;
}

std::string Canvas::svg(std::string_view title, double height) const {
  constexpr double kMargin = 4;
  constexpr double kZoom = 1.4;  // Where no page sets the size.
  const double full_width = kCanvasWidth + 2 * kMargin;
  const double full_height = std::ceil(height) + 2 * kMargin;
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="-{0} -{0} {1} {2}" width="{3:.0f}" height="{4:.0f}"
 role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1c2127">
<title>{5}</title>
<rect x="-{0}" y="-{0}" width="{1}" height="{2}" fill="#fff"/>
<text y="12" font-size="13" font-weight="bold">{5}</text>
{6}</svg>
)",
      kMargin, full_width, full_height, kZoom * full_width, kZoom * full_height,
      cut_to_canvas(title), elements_);
}

}  // namespace zerovar::detail
