#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "digits.hpp"
#include "plots/chart.hpp"
#include "plots/figures.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostStates = 1'000;  // More would only swell the page.
constexpr std::size_t kFewStates = 30;      // These have room for full markers.

std::string state_axis_title(const std::vector<std::string>& variables) {
  const std::string sum = joined(variables, " + ");
  const bool fits = variables.size() == 1 || (!sum.empty() && sum.size() <= 40);
  return fits ? sum : "sum of the variables";
}

/// `values` belong to the first states of the solution.
Chart state_chart(const Solution& solution, const std::vector<Number>& values, Look look) {
  Chart::Series series{.look = look,
                       .glyph = values.size() > kFewStates ? Glyph::dot : Glyph::solid};
  for (std::size_t index = 0; index < values.size(); ++index) {
    const std::vector<double>& state = solution.states[index].state;
    series.points.push_back({.x = {std::accumulate(state.begin(), state.end(), 0.0)},
                             .y = {values[index]},
                             .is_ringed = index == 0});
  }
  std::ranges::reverse(series.points);  // So that nothing is drawn over the start.
  return {.x_title = state_axis_title(solution.variables),
          .x_scale = Scale::linear,
          .series = {series},
          .ring_meaning = "start"};
}

}  // namespace

std::vector<Figure> solution_figures(const Solution& solution) {
  const std::size_t count = std::min(solution.states.size(), kMostStates);
  std::vector<Number> values;
  std::vector<Number> residuals;
  std::vector<Number> sizes;
  for (const StateValue& state : std::span{solution.states}.first(count)) {
    values.push_back(state.u);
    residuals.push_back(state.residual);
    sizes.push_back(state.residual.abs());
  }

  Chart u = state_chart(solution, values, 0);
  u.title = "The approximation u";
  u.y_title = "u";

  // A logarithmic scale has no place for signs.
  const bool needs_log = scale_for(sizes) == Scale::log;
  Chart residual = state_chart(solution, needs_log ? sizes : residuals, 1);
  residual.title = "The residual of u";
  residual.y_title = needs_log ? "size of the residual" : "residual";

  return {to_figure(u, fmt::format("From {}, at time 0. A point is a state ({} shown).",
                                   solver_text(solution.solver), grouped_digits(count))),
          to_figure(residual,
                    "What u leaves over in each state's equation. Where that is zero, or mere "
                    "rounding, a path gathers no noise.")};
}

}  // namespace zerovar::detail
