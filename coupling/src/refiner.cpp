#include "refiner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "discount.hpp"
#include "residuals.hpp"

namespace zerovar::detail {

void Refiner::refine_in_stages(std::uint64_t resolution) {
  run_->progress().stage = "solving";
  Budget unlimited = budget();
  if (auto warning = refine_to(*solver_, resolution, unlimited)) {
    warnings_.push_back(*std::move(warning));
  }
  is_done_ = true;
}

void Refiner::refine_at_once(std::uint64_t resolution) {
  run_->progress().stage = "solving";
  Budget unlimited = budget();
  try {
    solver_->refine(resolution, unlimited);
  } catch (const SolverStopped& stop) {
    warnings_.push_back(stopped_warning(*solver_, stop.what()));
  }
  is_done_ = true;
}

void Refiner::refine_until_settled() {
  constexpr double kNextToNoWork = 5e7;
  refine_within(kNextToNoWork, true);
  if (!is_done_ && !has_settled_) refine_within(kInfinity, false);
  if (!is_done_ && !has_settled_)
    warnings_.push_back(stopped_warning(*solver_, OutOfBudget{}.what()));
  is_done_ = true;
}

void Refiner::refine_within(double work, bool is_cheap) {
  Budget limited = budget(work);
  // Past a negligible residual, a finer solution only makes the paths from its exits longer.
  const auto can_gain = [&] { return solver_->can_refine() && !is_residual_negligible(); };
  try {
    const auto wants_more = [&] { return !is_answered() || (is_cheap && !is_sharp()); };
    while (can_gain() && wants_more()) {
      if (next_work() > limited.left()) return;
      refine_once(limited);
      if (has_settled_ && !is_cheap) break;
    }
    is_done_ = !can_gain() || is_answered();
  } catch (const OutOfBudget&) {
    return;  // A later call tries again, with more.
  } catch (const SolverFailure& failure) {
    warnings_.push_back(stopped_warning(*solver_, failure.what()));
    is_done_ = true;
  }
}

void Refiner::refine_once(Budget& budget) {
  run_->progress().stage = fmt::format("solving at resolution {}", next_resolution_);
  const double work_before = budget.spent();
  const Number value_before = solver_->summary().value.value_or(0);
  solver_->refine(next_resolution_, budget);
  next_resolution_ *= 3;
  last_work_ = budget.spent() - work_before;
  const Number value = solver_->summary().value.value_or(0);
  has_settled_ = (value - value_before).abs() < run_->goal().as_precision().tolerance(value) ||
                 is_residual_negligible();
}

Approximation Refiner::approximation() const {
  constexpr std::size_t kStatesForResidual = 1000;
  Budget unlimited = budget();
  ApproximationData u = approximate_or_give_up(*solver_, *problem_, unlimited).data();
  u.summary.warnings.insert(u.summary.warnings.begin(), warnings_.begin(), warnings_.end());
  if (u.is_formula) {
    for (const Residual& found : list_residuals(u, kStatesForResidual))
      u.summary.residual = std::max(u.summary.residual.value_or(0), found.relative);
  }
  return Approximation{std::move(u)};
}

Interval Refiner::prove() {
  constexpr double kModestWork = 5e8;
  constexpr std::uint64_t kModestResolution = 100'000;
  Budget modest = budget(kModestWork);
  refine_to(*solver_, kModestResolution, modest);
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
