#include "diffusion/natural_edges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "expression/range.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// The last value of a variable at which its noise is a number, going from the start in the
/// direction of `sign`. Where it always is one, the level to try is 0.
double level_to_try(const Diffusion& diffusion, std::size_t variable, double sign) {
  const Expression variance = diffusion.equations[variable].motion.variance();
  std::vector<double> state = diffusion.start();
  const double start = state[variable];
  const auto is_defined = [&](double value) {
    state[variable] = value;
    return !std::isnan(evaluate(variance, state));
  };
  const double zero = sign * start <= 0 ? 0 : sign * kInfinity;
  if (!variables_read(variance).contains(variable)) return sign * kInfinity;
  double inside = start;
  double outside = start + sign * (std::abs(start) + 1e-6);
  while (is_defined(outside)) {
    if (std::abs(outside) > 1e12) return zero;
    outside = start + 4 * (outside - start);
  }
  if (zero == 0 && is_defined(0) && !is_defined(sign * 1e-100)) return 0;
  while (true) {
    const double middle = std::midpoint(inside, outside);
    if (middle == inside || middle == outside) return inside;
    (is_defined(middle) ? inside : outside) = middle;
  }
}

/// While the other variables are in their ranges.
bool is_never_passed(const Diffusion& diffusion, std::size_t variable, double level, double sign) {
  constexpr double kRootOfRounding = 1e-7;
  const Motion& motion = diffusion.equations[variable].motion;
  const auto range_there = [&](const Expression& coefficient) {
    return range_of(substitute(coefficient, {{variable, level}}), diffusion.variables);
  };
  const auto vanishes = [&](const Expression& factor) {
    std::vector<double> state = diffusion.start();
    const double at_start = std::abs(evaluate(factor, state));
    state[variable] = level - sign * std::abs(level) / 8;
    return range_there(factor).magnitude() <=
           kRootOfRounding * std::fmax(at_start, std::abs(evaluate(factor, state)));
  };
  return range_there(sign * motion.drift).high <= 0 && std::ranges::all_of(motion.noise, vanishes);
}

struct TrialEdge {
  std::size_t variable;
  double sign;
  double* level;
  Edge* kind;
  double level_before;
};

}  // namespace

// One edge may hold only because another does. So all are assumed, and dropped until the rest hold.
void find_natural_edges(Diffusion& diffusion) {
  std::vector<TrialEdge> trials;
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    Variable& variable = diffusion.variables[i];
    Equation& equation = diffusion.equations[i];
    for (const TrialEdge& edge :
         {TrialEdge{i, -1, &variable.lowest, &equation.low, variable.lowest},
          TrialEdge{i, 1, &variable.highest, &equation.high, variable.highest}}) {
      const double level = level_to_try(diffusion, i, edge.sign);
      if (std::isinf(level) || edge.sign * level > edge.sign * *edge.level) continue;
      *edge.level = level;
      trials.push_back(edge);
    }
  }
  const auto fails = [&](const TrialEdge& edge) {
    if (is_never_passed(diffusion, edge.variable, *edge.level, edge.sign)) return false;
    *edge.level = edge.level_before;
    return true;
  };
  for (bool has_dropped = true; has_dropped;) has_dropped = std::erase_if(trials, fails) > 0;
  for (const TrialEdge& edge : trials) *edge.kind = Edge::natural;
}

}  // namespace zerovar::detail
