#include "u_values.hpp"

#include <fmt/core.h>

#include <cmath>

#include "program.hpp"
#include "residuals.hpp"
#include "walk/walk_fit.hpp"

namespace zerovar::detail {
namespace {

void check_states(const ProblemData& problem, std::span<const double> states) {
  const std::span<const Variable> variables = problem.variables();
  if (variables.empty()) throw InputError{"this model has no variables at which to evaluate u"};
  if (states.size() % variables.size() != 0)
    throw InputError{
        fmt::format("each state needs a value for all {} variables", variables.size())};
  for (std::size_t i = 0; i < states.size(); ++i) {
    const std::size_t index = i % variables.size();
    const bool is_log = problem.diffusion && problem.diffusion->equations[index].is_log;
    const double value = is_log ? std::log(states[i]) : states[i];
    if (std::isfinite(value) && variables[index].admits(value) &&
        (!problem.chain || value == std::floor(value)))
      continue;
    throw InputError{fmt::format("'{}' cannot be {}", variables[index].name, states[i])};
  }
}

std::vector<std::optional<Number>> values_of_diffusion(const ApproximationData& u,
                                                       std::span<const double> states) {
  const ProblemData& problem = u.problem.data();
  const Diffusion& diffusion = *problem.diffusion;
  std::vector<double> moments;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const std::size_t index = i % diffusion.size();
    moments.push_back(diffusion.equations[index].is_log ? std::log(states[i]) : states[i]);
    if (index + 1 == diffusion.size()) moments.push_back(0);
  }
  const Phase phase = lasting_phase(problem);
  const Expression value = select(phase.until, phase.exit, u.fit.value().u);
  const std::size_t width = diffusion.size() + 1;
  const Columns columns = tabulate(compile({&value, 1}, width), moments, width);
  return {columns[0].begin(), columns[0].end()};
}

std::vector<std::optional<Number>> values_of_walk(const ApproximationData& u,
                                                  std::span<const double> states) {
  const ProblemData& problem = u.problem.data();
  const Phase phase = lasting_phase(problem);
  if (phase.length < kInfinity)
    throw InputError{
        "under a horizon, a queue's u is held still over stretches of steps, and has no value at "
        "time 0"};
  const WalkFit* fit = u.fit.value().walk.get();
  std::vector<std::optional<Number>> values(states.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    const double w = states[i];
    if (std::abs(problem.walk->nearest_state(w) - w) > 1e-9 * problem.walk->scale)
      throw InputError{fmt::format("'w' cannot be {}, which lies between the walk's states", w)};
    if (evaluate_at(phase.until, w) != 0) {
      values[i] = evaluate_at(phase.exit, w);
    } else if (fit == nullptr) {
      values[i] = evaluate_at(u.fit->u, w);
    } else if (w <= fit->control.front().reach()) {
      values[i] = fit->control.front().u().at(w);
    }
  }
  return values;
}

}  // namespace

std::vector<std::optional<Number>> values_of_u(const ApproximationData& u,
                                               std::span<const double> states) {
  const ProblemData& problem = u.problem.data();
  check_states(problem, states);
  if (problem.diffusion) return values_of_diffusion(u, states);
  return problem.walk ? values_of_walk(u, states) : values_of_chain(u, states);
}

}  // namespace zerovar::detail
