#include "chain/switches.hpp"

#include <algorithm>
#include <cmath>

#include "expression/program.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// Of a rate at three neighbouring values. A rate in proportion to a count is never abrupt.
bool is_abrupt(double before, double from, double to) {
  return std::max(from, to) > 3 * std::min(from, to) &&
         std::abs(to - from) > 4 * std::abs(from - before);
}

}  // namespace

Switches::Switches(std::span<const Jump> jumps, const std::set<std::size_t>& watched) {
  for (const Jump& jump : jumps) {
    const auto is_watched = [&](const Assignment& each) { return watched.contains(each.variable); };
    if (std::ranges::none_of(jump.assignments, is_watched)) continue;
    std::set<std::size_t> read = variables_read(jump.rate);
    for (const Assignment& assignment : jump.assignments) read.erase(assignment.variable);
    for (const std::size_t variable : read) rates_[variable].push_back(jump.rate);
  }
}

std::optional<Range> Switches::find(std::size_t variable, Range usual, Range reach,
                                    std::span<const std::vector<double>> states) const {
  const auto rates = rates_.find(variable);
  if (rates == rates_.end() || states.empty()) return std::nullopt;
  const std::size_t width = states.front().size();
  const Program program = compile(rates->second, width);
  std::optional<Range> found;
  const auto scan = [&](std::vector<double> state, double from, double step, double steps) {
    std::vector<double> points;
    for (int i = -1; i <= steps; ++i) {
      state[variable] = i < 0 ? usual.clamp(from - step) : from + i * step;
      points.insert(points.end(), state.begin(), state.end());
    }
    for (const std::vector<double>& rate : tabulate(program, points, width)) {
      for (std::size_t i = 2; i < rate.size(); ++i) {
        const double value = points[i * width + variable];
        if (is_abrupt(rate[i - 2], rate[i - 1], rate[i]))
          found = hull(found.value_or(usual), {value, value});
      }
    }
  };
  for (const std::vector<double>& state : states) {
    scan(state, usual.low, -1, usual.low - reach.low);
    scan(state, usual.high, 1, reach.high - usual.high);
  }
  return found;
}

}  // namespace zerovar::detail
