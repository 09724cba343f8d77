#include "chain/second_well.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>

#include <zerovar/models/number.hpp>

#include "chain/jump_list.hpp"
#include "expression/program.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

// In the logarithm of the stationary probability.
constexpr double kLeastDepth = 3;
constexpr double kNegligible = 14;

constexpr std::size_t kMostVariables = 128;
using VariableSet = std::bitset<kMostVariables>;

/// Whether a variable bears on its own flows by way of others. Those cannot be held still: a
/// reaction that feeds on itself would never run out of substrate.
std::vector<bool> feeds_back(std::span<const std::array<Expression, 2>> flows) {
  std::vector<VariableSet> causes(flows.size());
  for (std::size_t i = 0; i < flows.size(); ++i) {
    for (const std::size_t read : variables_read(flows[i][0] + flows[i][1]))
      causes[i][read] = read != i;
  }
  for (std::size_t via = 0; via < flows.size(); ++via) {
    for (VariableSet& each : causes) {
      if (each[via]) each |= causes[via];
    }
  }
  std::vector<bool> loops(flows.size());
  for (std::size_t i = 0; i < flows.size(); ++i) loops[i] = causes[i][i];
  return loops;
}

/// The time that it takes to get over a barrier and into a second well, or 0 if there is none.
/// `on` and `back` are the rates at levels `stride` apart. With p the stationary law of a
/// birth-death chain, the step from k takes (p(0) + ... + p(k)) / (p(k) on(k)).
double time_to_cross(std::span<const double> on, std::span<const double> back, double stride) {
  double height = 0;  // log p
  double first_well = 0;
  double barrier = 0;
  Number behind = 0;
  Number time = 0;
  for (std::size_t i = 1; i < on.size() && on[i - 1] > 0 && back[i] > 0; ++i) {
    behind += stride * Number::exp(height);
    time += stride * behind / Number::exp(height) / on[i - 1];
    height += stride * std::log(on[i - 1] / std::lerp(back[i - 1], back[i], 1 / stride));
    barrier = std::min(barrier, height);
    if (first_well - barrier < kLeastDepth) {
      if (height > first_well) first_well = barrier = height;
    } else if (height > std::max(barrier + kLeastDepth, first_well - kNegligible)) {
      return std::min<Number>(time, 1e200);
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
  SlowChange slowest;
  if (chain.variables.size() > kMostVariables || !can_list_jumps(chain)) return slowest;
  const std::vector<Jump> jumps = list_jumps(chain);
  std::vector<std::array<Expression, 2>> flows(chain.variables.size());
  for (std::size_t i = 0; i < flows.size(); ++i) flows[i] = flows_of(i, jumps);
  const std::vector<bool> is_in_loop = feeds_back(flows);
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Variable& variable = chain.variables[i];
    if (is_in_loop[i] || variable.highest - variable.lowest < 4) continue;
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
