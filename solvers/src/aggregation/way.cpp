#include "aggregation/way.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "aggregation/lumped_values.hpp"
#include "fit/fit_solver.hpp"
#include "table/settle.hpp"
#include "table/values.hpp"

namespace zerovar::detail {
namespace {

/// Returns the value at the start.
double solve_lumped(LumpedChain& lumped, Budget& budget) {
  settle_total(lumped.rows, lumped.phases, 0);
  for (ValueTable& phase : lumped.phases) drop_infinite_values(phase);
  solve_values(lumped.rows, lumped.phases, 1, budget);
  return on_entry(lumped.phases)(0);
}

LumpedQuestion question_for(const Ground& ground, const Expression& share) {
  LumpedQuestion question{ground.problem->chain.get(), ground.jumps,
                          ground.total.phases_to_the_end(), ground.total.discount, ground.start()};
  for (Phase& phase : question.phases) {
    phase.exit = add_product(0, phase.exit, share);
    phase.running = add_product(0, phase.running, share);
  }
  return question;
}

}  // namespace

Way::Way(const Ground& ground, Expression distance, const Expression& share)
    : ground_(&ground), distance_(std::move(distance)), question_(question_for(ground, share)) {}

void Way::refine(std::size_t lumps, Pilot& pilot, Budget& budget) {
  if (lumps == refined_to_) return;
  if (pilots_.empty()) {
    Exploration found = explore(*ground_, distance_, pilot, budget);
    longest_path_ = found.longest_path;
    pilots_.push_back(std::move(found.visits));
  }
  if (correction_ && lumping_for(lumps).left_out.empty()) {
    correction_.reset();
    lumped_.reset();
  }
  if (!lumped_) solve(lumps, budget);
  if (!correction_) {
    Visits visits = steered_visits(lumps, false, pilot, budget);
    pilots_.erase(pilots_.begin(), pilots_.end() - (std::exchange(is_steered_, true) ? 1 : 0));
    pilots_.push_back(std::move(visits));
    solve(lumps, budget);
  }
  if (correction_) correct(lumps, pilot, budget);
  refined_to_ = lumps;
}

Lumping Way::lumping_for(std::size_t lumps) const {
  return choose_lumping(distance_, ground_->total, *ground_->problem->chain, ground_->jumps,
                        pilots_.back(), lumps);
}

void Way::solve(std::size_t lumps, Budget& budget) {
  const ProblemData& problem = *ground_->problem;
  Lumping lumping = lumping_for(lumps);
  LumpedChain lumped = lump(question_, lumping, pilots_, budget);
  LumpedChain solved = lumped;
  solve_lumped(solved, budget);
  lumped_u_ = formula_of(solved, lumping, ground_->grids, problem);
  lumped_ = std::move(lumped);
  lumping_ = std::move(lumping);
  if (is_whole() || has_stages(problem)) return;
  const auto lasts = [](const TimeGrid& grid) { return grid.length > 0; };
  correction_.emplace(problem, question_, lumping_, lumped_u_,
                      *std::ranges::find_if(ground_->grids, lasts), budget);
}

/// Free paths reach the reward while u is still poor. Weighted ones then show the ways to it that
/// the steering neglects.
void Way::correct(std::size_t lumps, Pilot& pilot, Budget& budget) {
  constexpr int kMostFreeRounds = 30;
  constexpr int kMostWeightedRounds = 8;
  const auto knots =
      static_cast<std::size_t>(std::max(2.0, 0.62 * std::log(static_cast<double>(lumps))));
  // Returns the size of the step, where 1 is small enough to stop.
  const auto step = [&](bool are_free) {
    const Visits visits = steered_visits(lumps, are_free, pilot, budget);
    if (visits.rewarded == 0 || !is_finite_above(0, value())) {
      if (!earlier_) throw SolverFailure{"its paths have lost the way to the reward"};
      correction_ = std::exchange(earlier_, std::nullopt);
      return kInfinity;
    }
    earlier_ = correction_;
    const double before = value();
    const double change = correction_->improve(visits, are_free, knots, budget);
    return std::max(change / 0.01, std::abs(std::log(value() / before)) / (are_free ? 1 : 0.5));
  };
  while (free_rounds_ < kMostFreeRounds)
    free_rounds_ = step(true) < 1 ? kMostFreeRounds : free_rounds_ + 1;
  double size = step(false);
  for (int round = 1; round < kMostWeightedRounds && (round < 2 || size > 1); ++round)
    size = step(false);
  if (!(size < 5)) throw SolverFailure{"its corrections did not settle"};
}

Visits Way::steered_visits(std::size_t lumps, bool are_free, Pilot& pilot, Budget& budget) const {
  const double visits = is_whole() ? std::max(10 * static_cast<double>(lumping_.size), 2e3)
                                   : std::max(3.3 * static_cast<double>(lumps), 3e4);
  const double bytes = 3 * (sizeof(Visit) + 8 * static_cast<double>(question_.start.size()));
  const Fit guide{.steering = u(), .grids = ground_->grids, .home = ground_->home};
  return run_pilot(
      pilot,
      {.visits = static_cast<std::size_t>(std::min(visits, budget.memory_for_factors() / bytes)),
       .work_per_visit = correction_ ? correction_->work_per_visit()
                                     : 150 + 8 * static_cast<double>(ground_->jumps.size()),
       .guide = &guide,
       .free_steps = are_free ? longest_path_ : 0},
      budget);
}

double Way::value() const {
  if (!ground_->home) return value_at_start(u(), *ground_->problem);
  std::vector<double> home = *ground_->home;
  const Expression worth = select(is_state(home), 0, u());
  home.insert(home.end(), {0, 0});
  double total = 0;
  double reward = evaluate(question_.phases.front().running, home);
  for (const Jump& jump : ground_->jumps) {
    const double rate = evaluate(jump.rate, home);
    total += rate;
    if (rate > 0) reward += rate * evaluate(jump.after(worth), home);
  }
  return total > 0 ? reward / total : reward;
}

std::size_t Way::unknowns() const {
  return lumping_.size + (correction_ ? correction_->unknowns() : 0);
}

Way::TimeToHome Way::time_to_home(Budget& budget) const {
  LumpedChain timed = lumped_.value();
  for (ValueTable& phase : timed.phases) {
    for (std::size_t node = 0; node < phase.pay.size(); ++node)
      phase.pay[node] = phase.roles[node] == Role::inside ? 1 : 0;
  }
  const double of_cycle = solve_lumped(timed, budget);
  return {of_cycle, formula_of(timed, lumping_, ground_->grids, *ground_->problem)};
}

}  // namespace zerovar::detail
