#include "yardstick.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "designer.hpp"
#include "refiner.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {

Yardstick::Yardstick(const Problem& problem, Run& run, double work, std::uint64_t resolution)
    : problem_(problem), run_(&run) {
  if (!truncation_needs(problem.data()).empty()) return;
  solver_ = make_truncation(problem);
  atlases_.push_back(solver_->atlas().value());
  run.progress().stage = "solving for reference";
  try {
    refine(work, resolution);
  } catch (const SolverStopped&) {
    return;  // The last solution stands.
  } catch (const InputError&) {
    // A reward may overflow in states that no path will ever see.
    if (!is_ample()) throw;
  }
}

void Yardstick::refine(double work, std::uint64_t resolution) {
  Budget budget{run_->deadline(), run_->options().memory_limit};
  double last_work = 0;
  for (std::uint64_t states = 4; solver_->can_refine(); states *= 3) {
    const SolverSummary before = solver_->summary();
    const Number size = std::min(before.value.value_or(0).abs(), Number{1});
    const double flow = before.residual.value_or(1);
    if (!reach_ && flow < 1e-9 * size) reach_ = before.resolution;
    is_ample_ = flow < 1e-15 * size;
    const bool has_enough = flow < 1e-60 * size || budget.spent() + 4 * last_work > work;
    if (has_enough && before.resolution / 3 >= resolution) return;
    const double spent = budget.spent();
    solver_->refine(states, budget);
    last_work = budget.spent() - spent;
    // Small ones save no time.
    constexpr std::uint64_t kStatesWorthKeeping = 2000;
    if (before.resolution < kStatesWorthKeeping) atlases_.clear();
    atlases_.push_back(solver_->atlas().value());
  }
  if (!solver_->is_exact()) return;
  is_ample_ = true;
  reach_ = reach_.value_or(solver_->summary().resolution);
}

bool Yardstick::is_outgrown() const {
  if (!solver_ || solver_->is_exact()) return false;
  const SolverSummary summary = solver_->summary();
  return summary.residual.value_or(1) > 0.1 * std::min(summary.value.value_or(0).abs(), Number{1});
}

std::uint64_t Yardstick::reach() const {
  return reach_.value_or(solver_ ? solver_->summary().resolution / 3 : 0);
}

std::optional<Reference> Yardstick::reference(Effort effort) const {
  std::optional<Approximation> u;
  std::string source = "plain simulation";
  if (solver_) {
    const SolverSummary summary = solver_->summary();
    const Interval bounds = solver_->bounds();
    if (solver_->is_exact()) {
      return Reference{summary.value.value_or(0), bounds, true,
                       fmt::format("an exact solution, at resolution {}", summary.resolution)};
    }
    source = fmt::format("a solution at resolution {}", summary.resolution);
    if (effort.goal.is_precise(middle_of(bounds), bounds))
      return Reference{middle_of(bounds), bounds, true, source};
    source += ", and simulation of the rest";
    Budget budget{run_->deadline(), run_->options().memory_limit, 4 * effort.work};
    u = approximate_or_give_up(*solver_, problem_, budget);
  }
  Method method = u ? Method::control : Method::plain;
  const bool is_walk = problem_.data().walk != nullptr;
  if ((is_walk ? walk_equation_needs : finite_difference_needs)(problem_.data()).empty()) {
    Refiner refiner{problem_, is_walk ? "integral-equation" : "finite-difference", *run_};
    is_walk ? refiner.refine_in_stages(3 * refiner.solver().ladder().usual)
            : refiner.refine_until_settled();
    if (refiner.solver().has_solution()) {
      u = refiner.approximation();
      method = suited_method(u->data().fit.value());
      source = fmt::format("simulation with a grid of {} {}", u->summary().resolution,
                           is_walk ? "cells" : "nodes");
    }
  }
  const Measurement found = measure(problem_, method, u ? &*u : nullptr, *run_, effort);
  if (!found.holds || !found.result.estimate) return std::nullopt;
  return Reference{*found.result.estimate, found.result.interval, false, source};
}

}  // namespace zerovar::detail
