// Drawing in SVG. A drawing is as wide as a phone, so that its text is never shrunk by much.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "plots/axis.hpp"

namespace zerovar::detail {

constexpr double kCanvasWidth = 360;
constexpr double kBelowTitle = 26;

/// From the top left corner.
struct Spot {
  double x;
  double y;
};

/// The number of a series, which settles its colour and the shape of its markers.
using Look = std::size_t;
constexpr Look kNeutral = std::numeric_limits<Look>::max();

enum class Glyph : std::uint8_t { solid, hollow, dot, bar, ring, alarm, dashes };
enum class Stroke : std::uint8_t { grid, thin, dashed, thick };
enum class Align : std::uint8_t { start, middle, end };

/// One entry of a legend.
struct Key {
  Glyph glyph;
  Look look;
  std::string text;
};

/// An estimate on the wide side, since the reader's font is not known.
double text_width(std::string_view text);

class Canvas {
 public:
  /// The spot is at half the height of the text, which is cut to the canvas's width.
  void text(Spot spot, std::string_view text, Align align = Align::start);
  /// Centred, and read from below.
  void upright_text(Spot spot, std::string_view text);
  void line(Spot from, Spot to, Stroke stroke, Look look = kNeutral);
  /// A rectangle in a pale tint.
  void band(Spot corner, Spot opposite, Look look = kNeutral);
  void glyph(Spot spot, Glyph glyph, Look look = kNeutral);
  /// A head at `to`, on a line from `from`.
  void arrow(Spot from, Spot to, Look look);

  // Each of these returns the height at which it ends.
  /// A grid over the area between two corners, with the labels and a title below it.
  double x_axis(const Axis& axis, Spot top_left, Spot bottom_right, std::string_view title);
  double legend(double top, const std::vector<Key>& keys);

  [[nodiscard]] std::string svg(std::string_view title, double height) const;

 private:
  std::string elements_;
};

}  // namespace zerovar::detail
