#include <zerovar/coupling/estimate.hpp>

#include <zerovar/models/input_error.hpp>

#include "planner.hpp"
#include "problem_data.hpp"
#include "simulator.hpp"

namespace zerovar {
namespace {

Result numerical_result(const Problem& problem, const detail::Solver& solver,
                        const detail::Run& run) {
  const detail::Range bounds = solver.bounds();
  const SolverSummary summary = solver.summary();
  // The value of a solver whose paths can leave is at one end of its bounds.
  const double estimate =
      summary.residual == 0 ? double{summary.value.value_or(0)} : middle_of(bounds);
  const detail::Goal goal = run.goal();
  const bool is_exact_enough =
      summary.residual == 0 && goal.tolerance(estimate) == 0 && goal.samples;

  Result result = run.result(problem, estimate, bounds);
  result.status =
      is_exact_enough || goal.is_precise(estimate, bounds) ? Status::converged : run.cut_short();
  result.warnings = summary.warnings;
  if (result.status == Status::limit && summary.residual == 0) {
    result.warnings.emplace_back("rounding in the solver allows no narrower interval");
  }
  result.method = Method::numerical;
  result.solver = summary;
  result.std_error = 0;
  return result;
}

/// A simulation that was cut short may know less than the solver proved.
bool solver_knows_more(const Problem& problem, const detail::Solver& solver, const Result& result) {
  const auto& [chain, question] = problem.data();
  const detail::Range bounds = solver.bounds();
  return result.status != Status::converged &&
         bounds.width() < range_of(question, *chain).width() &&
         (!result.estimate || bounds.width() <= result.interval.high - result.interval.low);
}

}  // namespace

Result estimate(const Problem& problem, const Options& options) {
  if (options.method == Method::numerical) {
    throw InputError{
        "the numerical method cannot be forced; the automatic one uses it where it can"};
  }
  detail::Run run{options};
  const auto solver = detail::make_solver(options.solver, problem);
  detail::Refiner refiner{*solver, run};
  const detail::Prover prove = [&] { return refiner.prove(); };
  if (options.method == Method::plain)
    return detail::simulate(problem, Method::plain, nullptr, run, prove);

  const detail::Plan plan = detail::make_plan(problem, refiner, run);
  Result result =
      plan.method == Method::numerical
          ? numerical_result(problem, *solver, run)
          : detail::simulate(problem, plan.method, plan.u ? &*plan.u : nullptr, run, prove);
  if (options.method == Method::automatic && solver_knows_more(problem, *solver, result)) {
    std::vector<std::string> warnings = std::move(result.warnings);
    result = numerical_result(problem, *solver, run);
    result.warnings = std::move(warnings);
  }
  result.warnings.insert(result.warnings.begin(), refiner.warnings().begin(),
                         refiner.warnings().end());
  return result;
}

}  // namespace zerovar
