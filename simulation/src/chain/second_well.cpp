#include "chain/second_well.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "chain/jump_list.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {
namespace {

// In the logarithm of the stationary probability.
constexpr double kLeastDepth = 3;
constexpr double kNegligible = 14;

/// The rates at which a variable rises and falls.
using Flows = std::array<Expression, 2>;

std::vector<Flows> flows_of(const Chain& chain) {
  std::vector<Flows> flows(chain.variables.size());
  for (const Jump& jump : list_jumps(chain)) {
    for (const auto& [variable, value] : jump.assignments) {
      const Expression change = value - Expression::variable(variable);
      auto& [up, down] = flows[variable];
      up = up + jump.rate * maximum(change, 0);
      down = down + jump.rate * maximum(-change, 0);
    }
  }
  return flows;
}

/// The time that it takes to get over a barrier and into a second well, or 0 if there is none.
/// `on` and `back` are the rates at evenly spaced levels, `stride` apart.
double time_to_cross(std::span<const double> on, std::span<const double> back, double stride) {
  double height = 0;
  double first_well = 0;
  double barrier = 0;
  double time = 0;
  for (std::size_t i = 1; i < on.size() && on[i - 1] > 0 && back[i] > 0; ++i) {
    height += stride * std::log(on[i - 1] / std::lerp(back[i - 1], back[i], 1 / stride));
    if (height < barrier) {
      barrier = height;
      time = std::exp(std::min(first_well - barrier, 600.0)) / on[i - 1];
    }
    if (first_well - barrier < kLeastDepth) {
      if (height > first_well) first_well = barrier = height;
    } else if (height > std::max(barrier + kLeastDepth, first_well - kNegligible)) {
      return time;
    }
  }
  return 0;
}

/// Of both flows, averaged over the states, at `count` levels of a variable.
Columns flows_along(const Program& flows, std::span<const std::vector<double>> states,
                    std::size_t variable, double stride, std::size_t count) {
  Columns means(2, std::vector<double>(count));
  for (std::vector<double> state : states) {
    std::vector<double> points;
    for (std::size_t i = 0; i < count; ++i) {
      state[variable] = states.front()[variable] + stride * static_cast<double>(i);
      points.insert(points.end(), state.begin(), state.end());
    }
    const Columns rates = tabulate(flows, points, state.size());
    for (std::size_t i = 0; i < count; ++i) {
      for (const std::size_t way : {0, 1})
        means[way][i] += rates[way][i] / static_cast<double>(states.size());
    }
  }
  return means;
}

}  // namespace

SlowChange find_second_well(const Chain& chain, std::span<const std::vector<double>> states,
                            double holding) {
  constexpr double kMostLevels = 128;
  constexpr std::size_t kMostVariables = 100;
  SlowChange slowest;
  if (chain.variables.size() > kMostVariables || !can_list_jumps(chain)) return slowest;
  const std::vector<Flows> flows = flows_of(chain);
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Variable& variable = chain.variables[i];
    if (variable.highest - variable.lowest < 4) continue;
    const Program program = compile(flows[i], flows.size());
    const double here = states.front()[i];
    for (const bool is_up : {true, false}) {
      const double room = is_up ? variable.highest - here : here - variable.lowest;
      const double reach = std::min(room, kMostLevels + 12 * std::abs(here));
      const double stride = std::max(std::floor(reach / kMostLevels), 1.0);
      const Columns rates = flows_along(program, states, i, is_up ? stride : -stride,
                                        static_cast<std::size_t>(reach / stride) + 1);
      const double steps =
          time_to_cross(rates[is_up ? 0 : 1], rates[is_up ? 1 : 0], stride) / holding;
      if (steps > slowest.steps) slowest = {steps, variable.name};
    }
  }
  return slowest;
}

}  // namespace zerovar::detail
