#include <zerovar/coupling/estimate.hpp>

#include <fmt/core.h>

#include <algorithm>

#include <zerovar/models/input_error.hpp>

#include "approximation/approximation_data.hpp"
#include "methods.hpp"
#include "passage/observed_passages.hpp"
#include "passage_time.hpp"
#include "planning/planner.hpp"
#include "planning/weight_checks.hpp"
#include "problem_data.hpp"
#include "simulator.hpp"
#include "walk/quantile.hpp"
#include "yardstick.hpp"

namespace zerovar {
namespace detail {
namespace {

Result numerical_result(const Problem& problem, const Solver& solver, const Run& run) {
  const Interval bounds = solver.bounds();
  const SolverSummary summary = solver.summary();
  // The value of a solver whose paths can leave is at one end of its bounds.
  const Number estimate = solver.is_exact() ? summary.value.value_or(0) : middle_of(bounds);
  const Goal goal = run.goal();
  const bool is_exact_enough = solver.is_exact() && goal.tolerance(estimate) == 0 && goal.samples;

  Result result = run.result(problem, estimate, bounds);
  result.status =
      is_exact_enough || goal.is_precise(estimate, bounds) ? Status::converged : run.cut_short();
  result.warnings = summary.warnings;
  if (result.status == Status::limit && solver.is_exact()) {
    result.warnings.emplace_back("rounding in the solver allows no narrower interval");
  }
  result.method = Method::numerical;
  result.solver = summary;
  result.std_error = 0;
  return result;
}

/// A simulation that was cut short may know less than the solver proved.
bool solver_knows_more(const Problem& problem, const Solver& solver, const Result& result) {
  const Number width = width_of(solver.bounds());
  return result.status != Status::converged && width < problem.data().range.width() &&
         (!result.estimate || width <= width_of(result.interval));
}

SecondOpinion finer_solution(Refiner& refiner) {
  return {refiner.prove(), "what a finer solution proves"};
}

/// For a u that seems exact, but comes with no proof.
SecondOpinion independent_estimate(const Problem& problem, Run& run) {
  constexpr double kModestWork = 4e9;
  // Half as wide as asked, which leaves room to take in the samples' own value.
  Goal goal = run.goal().as_precision();
  goal.rel_error /= 2;
  goal.abs_error /= 2;
  const auto found = Yardstick{problem, run, kModestWork / 8}.reference({goal, kModestWork});
  return found ? SecondOpinion{found->interval, "taken from " + found->source} : SecondOpinion{};
}

Result estimate_plain(const Problem& problem, Run& run) {
  return simulate(problem, Method::plain, nullptr, run, [&] {
    if (!truncation_needs(problem.data()).empty()) return SecondOpinion{};
    Refiner refiner{problem, "truncation", run};
    return finer_solution(refiner);
  });
}

/// Under the automatic method, a fit that turns out not to apply gives way to plain paths.
Measurement carry_out(Plan& plan, const Problem& problem, Run& run, const Prover& prove) {
  try {
    return measure(problem, plan.method, plan.u ? &*plan.u : nullptr, run,
                   {run.goal(), kInfinity, plan.window_steps, plan.patience}, prove);
  } catch (const MethodDoesNotApply&) {
    const bool is_free =
        run.options().method == Method::automatic && run.options().solver == "auto";
    if (!is_free || !plan.u || !plan.u->data().fit) throw;
  }
  plan = {.choice = fmt::format("plain simulation, since the u of {} turned out not to apply",
                                plan.u->summary().name)};
  return measure(problem, plan.method, nullptr, run, {run.goal()}, prove);
}

struct Attempt {
  Plan plan;
  Result result;
};

/// Until a run is seen through. If the time cuts that short, one that was given up may know more.
Attempt follow_plans(Planner& planner, const Refiner& refiner, Run& run, const Prover& prove) {
  std::optional<Attempt> kept;  // Its interval holds.
  while (true) {
    Plan plan = planner.plan();
    if (plan.method == Method::numerical)
      return {std::move(plan), numerical_result(refiner.problem(), refiner.solver(), run)};
    const Measurement found = carry_out(plan, refiner.problem(), run, prove);
    const bool is_best =
        !kept || found.result.status == Status::converged ||
        (found.holds && width_of(found.result.interval) < width_of(kept->result.interval));
    if (found.revised_work && !run.deadline().has_passed()) {
      if (is_best && found.holds) kept = {std::move(plan), found.result};
      planner.set_back(found);
    } else if (is_best) {
      return {std::move(plan), found.result};
    } else {
      kept->result.status = run.cut_short();
      kept->result.seconds = found.result.seconds;
      return *std::move(kept);
    }
  }
}

Result estimate_with(const Problem& problem, Run& run) {
  Refiner refiner{problem, run.options().solver, run};
  const Solver& solver = refiner.solver();
  const Prover prove = [&] {
    return solver.summary().name == "truncation" ? finer_solution(refiner)
                                                 : independent_estimate(problem, run);
  };
  Planner planner{problem, refiner, run};
  auto [plan, result] = follow_plans(planner, refiner, run, prove);
  result.choice = plan.choice;
  const Standings& standings = planner.standings();
  check_weights(result, std::max(standings.at_least(), solver.bounds().low), standings.plain());
  if (problem.data().walk && refiner.failure() == Divergence{}.what() &&
      result.status == Status::converged)
    result.status = Status::unreliable;  // The answer may well be infinite, as the warning says.
  if (!solver.has_solution() && (problem.data().chain || run.options().solver != "auto"))
    result.warnings.emplace_back("the solver's time ran out before it had any u");
  if (run.options().method == Method::automatic && solver_knows_more(problem, solver, result)) {
    std::vector<std::string> warnings = std::move(result.warnings);
    result = numerical_result(problem, solver, run);
    result.warnings = std::move(warnings);
    result.choice = "the solver's bounds, since the simulation did not narrow them";
  }
  // What stopped one solver is of no concern once another has taken its place.
  if (!plan.u || !plan.u->data().is_all_fit() || solver.fit() != nullptr)
    result.warnings.insert(result.warnings.begin(), refiner.warnings().begin(),
                           refiner.warnings().end());
  return result;
}

/// For a question that only some methods can answer.
void require_one_of(std::initializer_list<Method> methods, const Problem& problem,
                    const Options& options, std::string_view cause) {
  if (!is_among(options.method, methods) || options.solver != "auto")
    throw error_at(problem.data().question.place, cause);
}

Result estimate_any(const Problem& problem, Run& run) {
  using enum Method;
  const ProblemData& data = problem.data();
  const Options& options = run.options();
  const Method method = options.method;
  if (data.observed) {
    require_one_of(
        {automatic, plain, simple, overlapping}, problem, options,
        "an observed path has no model to solve; its methods are 'simple' and 'overlapping'");
    return estimate_observed(problem, method, run);
  }
  if (data.question.quantile) {
    require_one_of(
        {automatic, plain, maximum}, problem, options,
        "a quantile is taken from exact draws, so its method is 'maximum', with no solver");
    return estimate_quantile(problem, run);
  }
  check_solver(options.solver, problem);
  const bool is_free = method == automatic && options.solver == "auto" && !options.resolution;
  if (data.question.passage && (is_free || method == simple || method == overlapping)) {
    if (auto result = estimate_passage(problem, run)) return *std::move(result);
  }
  if (method == plain || (method == automatic && solvers_for(problem).empty()))
    return estimate_plain(problem, run);
  if (method == automatic || needs_u(method)) return estimate_with(problem, run);
  return simulate(problem, method, nullptr, run);
}

}  // namespace
}  // namespace detail

Result estimate(const Problem& problem, const Options& options) {
  if (options.method == Method::numerical) {
    throw InputError{
        "the numerical method cannot be forced; the automatic one uses it where it can"};
  }
  detail::Run run{options};
  return detail::estimate_any(problem, run);
}

}  // namespace zerovar
