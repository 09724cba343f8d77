#include "refiner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "discount.hpp"
#include "model_kind.hpp"

namespace zerovar::detail {

Refiner::Refiner(const Problem& problem, std::string_view solver, Run& run)
    : problem_(&problem),
      solver_(make_solver(solver, problem, kind_of(problem.data()).pilot(problem, run))),
      run_(&run),
      next_resolution_(solver_->ladder().first),
      next_work_(solver_->ladder().first_work) {}

void Refiner::give_up(const SolverStopped& stop) {
  failure_ = stop.what();
  warnings_.push_back(stopped_warning(*solver_, failure_));
  is_done_ = true;
}

void Refiner::refine_in_stages(std::uint64_t resolution) {
  run_->progress().stage = "solving";
  Budget unlimited = budget();
  try {
    refine_to(*solver_, resolution, unlimited);
  } catch (const OutOfBudget& stop) {
    warnings_.push_back(stopped_warning(*solver_, stop.what()));
  } catch (const SolverFailure& failure) {
    give_up(failure);
  }
  is_done_ = true;
}

void Refiner::refine_at_once(std::uint64_t resolution) {
  next_resolution_ = resolution;
  if (!refine_once(kInfinity) && !is_done_) give_up(OutOfBudget{});
  has_settled_ = false;
  is_done_ = true;
}

void Refiner::refine_until_settled() {
  constexpr double kNextToNoWork = 5e7;
  if (const std::uint64_t usual = solver_->ladder().usual; usual > 0)
    return refine_in_stages(usual);
  refine_within(kNextToNoWork, true);
  if (!is_done_ && !has_settled_) refine_within(kInfinity, false);
  if (!is_done_ && !has_settled_)
    warnings_.push_back(stopped_warning(*solver_, OutOfBudget{}.what()));
  is_done_ = true;
}

void Refiner::refine_within(double work, bool is_cheap) {
  const double limit = spent_ + work;
  // Past a negligible residual, a finer solution only makes the paths from its exits longer.
  const auto can_gain = [&] { return solver_->can_refine() && !is_residual_negligible(); };
  const auto wants_more = [&] { return !is_answered() || (is_cheap && !is_sharp()); };
  while (can_gain() && wants_more()) {
    // A step that is stopped is lost, so one that turns out long may run over.
    if (next_work() > limit - spent_ || !refine_once(limit - spent_ + (is_cheap ? 0 : work)))
      return;
    if (has_settled_ && !is_cheap) break;
  }
  is_done_ = !can_gain() || is_answered();
}

bool Refiner::refine_once_within(double work) {
  if (is_done_ || next_work() > work || !refine_once(2 * work)) return false;
  is_done_ = !solver_->can_refine();
  return true;
}

bool Refiner::refine_once(double work) {
  run_->progress().stage = fmt::format("solving at resolution {}", next_resolution_);
  const Number value_before = solver_->summary().value.value_or(0);
  Budget limited = budget(work);
  bool is_refined = false;
  try {
    solver_->refine(next_resolution_, limited);
    is_refined = true;
  } catch (const OutOfBudget&) {  // NOLINT(bugprone-empty-catch): a later call tries with more.
  } catch (const SolverFailure& failure) {
    give_up(failure);
  }
  spent_ += std::min(limited.spent(), work);
  if (!is_refined) {
    next_work_ = std::max(next_work_, std::min(limited.spent(), work));
    return false;
  }
  next_work_ = solver_->ladder().steepness * limited.spent();
  next_resolution_ *= 3;
  // A table that one step would leave just short of all the states takes them at once.
  const auto& chain = problem_->data().chain;
  const double rest = chain ? most_states(*chain) / static_cast<double>(next_resolution_) : 0;
  if (solver_->ladder().usual == 0 && rest > 1 && rest < 2) {
    next_resolution_ = static_cast<std::uint64_t>(most_states(*chain));
    next_work_ *= rest;
  }
  const Number value = solver_->summary().value.value_or(0);
  has_settled_ = (value - value_before).abs() < run_->goal().as_precision().tolerance(value) ||
                 is_residual_negligible();
  return true;
}

void Refiner::require_solution() const {
  if (solver_->has_solution() || failure_.empty()) return;
  throw error_at(problem_->data().question.place,
                 fmt::format("the solver '{}' failed: {}", solver_->summary().name, failure_));
}

Approximation Refiner::approximation() const {
  constexpr std::size_t kStatesForResidual = 1000;
  require_solution();
  Budget unlimited = budget();
  ApproximationData u = approximate_or_give_up(*solver_, *problem_, unlimited).data();
  u.summary.warnings.insert(u.summary.warnings.begin(), warnings_.begin(), warnings_.end());
  if (u.is_formula || u.is_all_fit()) {
    for (const Residual& found : kind_of(u.problem.data()).residuals(u, kStatesForResidual))
      u.summary.residual = std::max(u.summary.residual.value_or(0), found.relative);
  }
  return Approximation{std::move(u)};
}

Interval Refiner::prove() {
  constexpr double kModestWork = 5e8;
  constexpr std::uint64_t kModestResolution = 100'000;
  Budget modest = budget(kModestWork);
  try {
    refine_to(*solver_, kModestResolution, modest);
  } catch (const SolverStopped&) {  // NOLINT(bugprone-empty-catch): the last bounds stand.
  }
  return solver_->bounds();
}

bool Refiner::is_answered() const {
  const Interval bounds = solver_->bounds();
  // No simulation improves on a solution that is exact but for rounding.
  return run_->goal().is_precise(middle_of(bounds), bounds) || solver_->is_exact();
}

bool Refiner::is_residual_negligible() const {
  const SolverSummary summary = solver_->summary();
  // Weights that grow can make the rarest of exits matter.
  if (!summary.residual || may_grow(problem_->data())) return false;
  return *summary.residual <= 1e-20 * std::min(Number{1}, summary.value.value_or(0).abs());
}

bool Refiner::is_sharp() const {
  const Interval bounds = solver_->bounds();
  return width_of(bounds) <= 1e-9 * middle_of(bounds).abs();
}

}  // namespace zerovar::detail
