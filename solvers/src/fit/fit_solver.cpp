#include "fit/fit_solver.hpp"

#include <algorithm>
#include <utility>

#include "approximation/approximation_data.hpp"
#include "chain/jump_list.hpp"
#include "chain/state_codec.hpp"
#include "discount.hpp"
#include "walk/walk_fit.hpp"

namespace zerovar::detail {
namespace {

bool takes_time(const Phase& phase) { return phase.length > 0; }

}  // namespace

double value_at_start(const Expression& u, const ProblemData& problem) {
  const std::vector<Phase>& phases = problem.total()->phases;
  std::vector<double> start = start_state(problem.variables());
  start.push_back(0);
  const auto first = std::ranges::find_if(phases, takes_time);
  if (first == phases.end()) return evaluate(problem.total()->terminal, start);
  if (evaluate(first->until, start) != 0) return evaluate(first->exit, start);
  start.push_back(static_cast<double>(first - phases.begin()));
  return evaluate(u, start);
}

FitSolver::FitSolver(Problem problem, std::string name)
    : problem_(std::move(problem)), summary_{.name = std::move(name)} {}

void FitSolver::refine(std::uint64_t resolution, Budget& budget) {
  const Deadline clock{kInfinity};
  Refinement next = improve(resolution, budget);
  double value = next.fit.walk ? next.fit.walk->value : next.fit.average;
  if (data().total() != nullptr && !next.fit.walk) value = value_at_start(next.fit.u, data());
  if (!std::isfinite(value)) throw SolverFailure{"u is not finite at the start"};
  if (data().diffusion) prepare_steering(next.fit, data());
  fit_ = std::move(next.fit);
  is_complete_ = next.is_complete;
  doubt_ = std::move(next.doubt);
  summary_.resolution = next.resolution;
  summary_.value = value;
  summary_.seconds += clock.elapsed();
}

Approximation FitSolver::approximate(Budget& /*budget*/) const {
  ApproximationData u{
      .problem = problem_,
      .summary = summary_,
      .bounds = bounds(),
      .is_formula = fit_ && fit_->origin == Fit::Origin::user,
      .fit = fit_.value_or(Fit{.drift = 0, .steering = 1, .grids = grids_of(data(), 1)}),
      .doubt = doubt_};
  u.is_trusted = u.is_formula;
  if (!data().chain) return Approximation{std::move(u)};
  const StateCodec codec{data().chain->variables};
  auto table = std::make_shared<StateTable>(codec.words());
  table->insert(codec.pack(start_state(*data().chain)));
  u.table = std::move(table);
  for (const TimeGrid& grid : u.fit->grids) u.phases.push_back({.grid = grid});
  return Approximation{std::move(u)};
}

std::string fit_needs(const ProblemData& problem) {
  if (std::string lack = truncation_needs(problem); !lack.empty()) return lack;
  if (!can_list_jumps(*problem.chain)) return "fewer combinations of synchronised commands";
  if (!problem.question.advice.regions.empty()) return "a question without 'control_when'";
  const Total* total = problem.total();
  if (total == nullptr) return "";
  if (may_grow(problem)) return "a discount under which no weight grows";
  const auto counts_jumps = [&](const Phase& phase) {
    return phase.clock == Clock::jumps && problem.time() == Time::continuous;
  };
  const bool is_timeless = std::ranges::none_of(total->phases, takes_time) ||
                           std::ranges::any_of(total->phases, counts_jumps);
  return is_timeless ? "a question about a stretch of time" : "";
}

bool is_lopsided(const ProblemData& problem, const Visits& plain) {
  const Phase phase = lasting_phase(problem);
  const bool may_pile_up =
      problem.total() != nullptr && phase.length == kInfinity &&
      (may_grow(problem) || !range_of(phase.running, problem.variables()).is_bounded());
  return plain.is_rare() || may_pile_up;
}

// Where u vanishes its drift would be infinite, and no path would end. A constant in u acts as a
// reward at the end (Awad et al. 2013, Example 13). Losses attract paths as gains do.
void prepare_steering(Fit& fit, const ProblemData& problem) {
  if (fit.noise.empty()) fit.noise = noise_of(fit.u, *problem.diffusion);
  const double value = problem.total() != nullptr ? value_at_start(fit.u, problem) : 0;
  fit.steering = value != 0 ? std::optional{absolute(fit.u) + std::abs(value) / 4} : std::nullopt;
}

std::vector<TimeGrid> grids_of(const ProblemData& problem, std::size_t cells) {
  const Total* total = problem.total();
  std::vector<TimeGrid> grids;
  for (const Phase& phase : total != nullptr ? total->phases_to_the_end() : std::vector<Phase>(1)) {
    TimeGrid& grid = grids.emplace_back(grid_of(phase, problem.time()));
    if (grid.kind == TimeGrid::Kind::none || grid.length == 0) continue;
    const bool is_short =
        grid.kind == TimeGrid::Kind::steps && grid.length < static_cast<double>(cells);
    grid.divide(is_short ? static_cast<std::size_t>(grid.length) : cells);
  }
  return grids;
}

Expression time_left(const ProblemData& problem, double length) {
  return length - problem.time_variable();
}

Expression slice_above(const TimeGrid& grid, const Expression& left) {
  if (grid.kind == TimeGrid::Kind::none) return 0;
  const auto cells = static_cast<double>(grid.times.size() - 1);
  if (grid.kind == TimeGrid::Kind::steps)
    return Expression::apply(Op::ceil, {left * cells / grid.length});
  const Expression root = Expression::apply(Op::sqrt, {maximum(left, 0) / grid.length});
  return clamp(Expression::apply(Op::ceil, {cells * root}), 1, cells);
}

Visits run_pilot(Pilot& pilot, PilotRequest request, Budget& budget) {
  request.most_work = std::min(request.most_work, budget.left());
  std::optional<Visits> visits = pilot.visit(request);
  if (!visits) throw OutOfBudget{};
  budget.spend(visits->work);
  if (visits->is_infinite)
    throw SolverFailure{"one of its paths never ends, so the answer is infinite"};
  return *std::move(visits);
}

}  // namespace zerovar::detail
