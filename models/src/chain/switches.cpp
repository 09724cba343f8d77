#include "chain/switches.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "expression/program.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// Of a flow at three neighbouring values. To go on at the same slope is not abrupt, even down to
/// 0.
bool is_abrupt(double before, double from, double to) {
  return std::max(from, to) > 3 * std::min(from, to) &&
         std::abs(to - from) > 4 * std::abs(from - before);
}

bool changes(const Jump& jump, std::size_t variable) {
  return std::ranges::count(jump.assignments, variable, &Assignment::variable) > 0;
}

}  // namespace

Switches::Switches(std::span<const Jump> jumps, const std::set<std::size_t>& watched)
    : jumps_(jumps) {
  for (const Jump& jump : jumps) {
    for (const std::size_t read : variables_read(jump.rate)) {
      if (changes(jump, read)) continue;
      for (const Assignment& assignment : jump.assignments) {
        if (watched.contains(assignment.variable)) readers_[read].insert(assignment.variable);
      }
    }
  }
}

std::vector<Expression> Switches::flows_that_read(std::size_t variable) const {
  std::vector<Jump> others;
  std::ranges::copy_if(jumps_, std::back_inserter(others),
                       [&](const Jump& jump) { return !changes(jump, variable); });
  std::vector<Expression> flows;
  for (const std::size_t reader : readers_.at(variable))
    std::ranges::copy(flows_of(reader, others), std::back_inserter(flows));
  return flows;
}

std::optional<Range> Switches::find(std::size_t variable, Range usual, Range reach,
                                    std::span<const std::vector<double>> states) const {
  if (!readers_.contains(variable) || states.empty()) return std::nullopt;
  const std::size_t width = states.front().size();
  const Program program = compile(flows_that_read(variable), width);
  std::optional<Range> found;
  const auto scan = [&](std::vector<double> state, double from, double step, double steps) {
    std::vector<double> points;
    for (int i = -1; i <= steps; ++i) {
      state[variable] = i < 0 ? usual.clamp(from - step) : from + i * step;
      points.insert(points.end(), state.begin(), state.end());
    }
    for (const std::vector<double>& flow : tabulate(program, points, width)) {
      for (std::size_t i = 2; i < flow.size(); ++i) {
        const double value = points[i * width + variable];
        if (is_abrupt(flow[i - 2], flow[i - 1], flow[i]))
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
