#include <zerovar/coupling/solve.hpp>

#include <algorithm>
#include <utility>

#include "approximation/approximation_data.hpp"
#include "guarantees.hpp"
#include "model_kind.hpp"
#include "refiner.hpp"
#include "simulator.hpp"

namespace zerovar {

Approximation solve(const Problem& problem, const Options& options) {
  detail::refuse_own_estimator(problem);
  detail::Run run{options};
  detail::Refiner refiner{problem, options.solver, run};
  // The rest of the time is kept for u itself.
  run.deadline().move_to(options.time_limit / 2);
  if (options.resolution) {
    refiner.refine_in_stages(*options.resolution);
  } else {
    refiner.refine_until_settled();
  }
  run.deadline().move_to(options.time_limit);
  return refiner.approximation();
}

std::vector<std::optional<Number>> evaluate(const Approximation& u,
                                            std::span<const double> states) {
  const detail::ProblemData& problem = u.data().problem.data();
  check_states(problem, states);
  return kind_of(problem).values(u.data(), states);
}

Solution examine(const Approximation& u, const ExamineOptions& options) {
  const detail::ApproximationData& data = u.data();
  Solution solution{.name = data.problem.name(),
                    .question = data.problem.question(),
                    .solver = data.summary,
                    .bounds = data.bounds,
                    .warnings = data.summary.warnings};
  if (!data.doubt.empty()) solution.warnings.push_back(data.doubt);
  if (data.problem.data().process) return solution;

  for (const detail::Variable& variable : data.problem.data().variables())
    solution.variables.push_back(variable.name);
  for (detail::Residual& found : kind_of(data.problem.data()).residuals(data, options.states))
    solution.states.push_back({std::move(found.state), found.u, found.residual});
  if (options.guarantees) {
    detail::Run run{{.time_limit = options.time_limit,
                     .memory_limit = options.memory_limit,
                     .should_stop = options.should_stop}};
    detail::add_guarantees(solution, data, run);
    if (run.deadline().has_passed()) solution.status = run.cut_short();
  }
  return solution;
}

}  // namespace zerovar
