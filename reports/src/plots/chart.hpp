// Series of points on two axes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <zerovar/coupling/study.hpp>

#include "plots/axis.hpp"
#include "plots/canvas.hpp"
#include "plots/figures.hpp"

namespace zerovar::detail {

struct Chart {
  struct Point {
    Observed x{};
    Observed y{};
    bool is_unreliable = false;
    bool is_ringed = false;
    std::optional<Interval> interval{};  ///< Of y.
  };

  struct Series {
    std::string name{};  ///< For the legend, which leaves out a series that has none.
    Look look = 0;
    std::optional<Glyph> glyph = Glyph::solid;  ///< A bar stands for a prediction.
    bool is_joined = false;
    std::vector<Point> points{};
  };

  std::string title{};
  std::string x_title{};
  std::string y_title{};
  // Each is chosen to suit the values if it is not given.
  std::optional<Scale> x_scale{};
  std::optional<Scale> y_scale{};
  std::vector<Series> series{};
  /// What plain simulation gives, drawn as a level line.
  std::optional<Observed> plain{};
  std::string ring_meaning{};
};

Figure to_figure(const Chart& chart, std::string caption);

}  // namespace zerovar::detail
