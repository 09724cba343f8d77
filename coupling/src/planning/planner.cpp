#include "planning/planner.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "planning/reasons.hpp"
#include "walk/walk_paths.hpp"

namespace zerovar::detail {
namespace {

/// The rest of the time is kept for simulation.
constexpr double kShareOfTimeForSetUp = 0.7;
/// The user who gives a u expects it to be used, so plain simulation has to win by this factor.
constexpr double kHandicapAgainstFormula = 16;
constexpr std::uint64_t kStatesWorthClosing = 100'000;

/// Where the rarest of events can decide the answer, only a whole table is sure to show it.
bool is_worth_closing(const Problem& problem) {
  const ProblemData& data = problem.data();
  const Total* total = data.total();
  const bool is_open_ended = total == nullptr || (total->is_endless() && !data.range.is_bounded());
  return is_open_ended && data.chain && most_states(*data.chain) <= kStatesWorthClosing;
}

}  // namespace

Planner::Planner(const Problem& problem, Refiner& refiner, Run& run)
    : problem_(&problem),
      refiner_(&refiner),
      run_(&run),
      standings_(problem, run),
      is_automatic_(run.options().method == Method::automatic) {}

Plan Planner::plan() {
  Deadline& deadline = run_->deadline();
  deadline.move_to(kShareOfTimeForSetUp * run_->options().time_limit);
  if (contenders_.empty()) prepare();
  do {
    while (!deadline.has_passed() && take_turns()) {
      if (budget_ == kFirstBudget) add_rivals();
      budget_ *= 4;
    }
  } while (!deadline.has_passed() && is_leader_refuted());
  const bool is_late = deadline.has_passed();
  deadline.move_to(run_->options().time_limit);
  if (!is_among_equals()) refiner_->require_solution();

  Plan plan = decide(is_late);
  if (!is_automatic_ && !plan.u) refiner_->require_solution();
  if (is_automatic_ || !rivals_.empty())
    plan.choice = reason_for(plan, standings_, *refiner_, rivals_);
  if (!is_late && !run_->options().samples) plan.patience = patience();
  return plan;
}

Patience Planner::patience() const {
  Patience patience;
  // A plan with no forecast has none to fall behind.
  if (standings_.favours_plain()) return patience;
  const auto is_finished = [&](const auto& contender) { return contender->is_finished(budget_); };
  if (!std::ranges::all_of(contenders_, is_finished))
    patience.in_doubt = std::max(6 * standings_.best_forecast().work, 1e9);
  // The next plan has had only a pilot, so it has to win clearly.
  patience.to_go = 2 * standings_.work_to_lose();
  return patience;
}

void Planner::prepare() {
  const std::string name = solver().summary().name;
  // All of it is solved sooner than one pilot runs its long paths.
  const bool is_small_eigenproblem =
      name == "perron" && most_states(*problem_->data().chain) <= 10'000;
  const bool makes_formulas = solver().ladder().usual > 0;
  if (const auto resolution = run_->options().resolution) {
    refiner_->refine_in_stages(*resolution);
  } else if ((is_automatic_ && !makes_formulas && is_worth_closing(*problem_)) ||
             is_small_eigenproblem) {
    refiner_->refine_at_once(kStatesWorthClosing);
  }
  if (makes_formulas) {
    contenders_.push_back(fit_contender(*refiner_, nullptr, standings_, *run_));
    if (is_among_equals() && !problem_->data().walk) add_equals();
    return;
  }
  contenders_.push_back(table_contender(*problem_, *refiner_, standings_, *run_));
  if (is_automatic_)
    contenders_.push_back(
        plain_contender(standings_, name == "formula" ? kHandicapAgainstFormula : 1));
}

bool Planner::is_solver_free() const {
  return run_->options().solver == "auto" && !run_->options().resolution;
}

bool Planner::is_among_equals() const {
  return (problem_->data().diffusion || problem_->data().walk) && is_solver_free();
}

void Planner::add_equals() {
  const std::string first = solver().summary().name;
  for (const std::string& name : solvers_for(*problem_)) {
    if (name != first)
      contenders_.push_back(
          fit_contender(rivals_.emplace_back(*problem_, name, *run_), refiner_, standings_, *run_));
  }
  if (!is_automatic_) return;
  const double handicap = first == "formula" ? kHandicapAgainstFormula : 1;
  contenders_.push_back(plain_contender(standings_, handicap));
  for (const Method method : {Method::minh_sorli, Method::ladder_controls, Method::cramer}) {
    if (walk_method_needs(method, problem_->data()).empty())
      contenders_.push_back(method_contender(method, standings_, handicap));
  }
}

void Planner::add_rivals() {
  // The first solver of a walk is as a rule done before any other could have had a turn.
  if (is_among_equals() && problem_->data().walk) return add_equals();
  if (!is_solver_free() || !problem_->data().chain || solver().fit() != nullptr ||
      solver().is_complete())
    return;
  for (const std::string& name : fitting_solvers_for(*problem_)) {
    contenders_.push_back(
        fit_contender(rivals_.emplace_back(*problem_, name, *run_), refiner_, standings_, *run_));
  }
}

bool Planner::take_turns() {
  const bool is_first = budget_ == kFirstBudget;
  bool is_open = is_first;  // No rival has had its turn.
  for (const auto& contender : contenders_) {
    if (is_answered() || run_->deadline().has_passed()) break;
    if (contender->is_finished(budget_)) continue;
    const double own = contender->is_hopeful() ? budget_ : std::max(budget_ / 8, kFirstBudget);
    const double allowed = is_first ? budget_ : std::min(own, contender->allowance());
    if (allowed < std::clamp(own / 4, kFirstBudget, kLargestPilotBudget / 4)) continue;
    contender->take_turn(allowed);
    // One that its allowance holds back would get no more in another round.
    is_open = is_open || allowed == own;
  }
  return is_open && !is_answered();
}

/// A fit can miss a whole way to a rare event, with no sign of it. So however soon it would be
/// done, the table gets a second or so to prove that there is more.
bool Planner::is_leader_refuted() {
  constexpr double kWorkForProof = 1e9;
  const Plan& best = standings_.best();
  const bool is_unchecked =
      best.method == Method::importance && best.u->data().is_all_fit() && !rivals_.empty();
  if (!is_unchecked || is_answered() || !problem_->data().chain) return false;
  if (!refiner_->is_done() && refiner_->spent() < kWorkForProof)
    refiner_->refine_within(kWorkForProof - refiner_->spent(), true);
  return standings_.note_lower_bound(solver().bounds().low);
}

Plan Planner::decide(bool is_late) {
  if (is_answered()) return {Method::numerical};
  const bool has_no_choice = !is_automatic_ && refiner_->is_done() && rivals_.empty();
  const bool has_failed = is_among_equals() && !solver().has_solution();
  if ((!standings_.has_forecast() || has_no_choice) && !has_failed) {
    for (const auto& contender : std::views::reverse(contenders_)) {
      if (auto plan = contender->last_resort(is_late)) return *std::move(plan);
    }
  }
  Plan plan = standings_.favours_plain() ? Plan{.window_steps = standings_.plain().window_steps}
                                         : standings_.best();
  if (plan.method == Method::plain && !is_late && has_collected_some()) {
    if (auto exits = solver().exits_alone()) return {Method::control, std::move(exits)};
  }
  return plan;
}

/// Plain paths could miss a rare part of the answer that the solver has found. Starting them from
/// its exits counts that part in full, for the cost of one more solve.
bool Planner::has_collected_some() const {
  const Number tolerance = run_->goal().as_precision().tolerance(standings_.plain().estimate);
  return problem_->data().total() != nullptr &&
         solver().summary().value.value_or(0).abs() > 0.1 * tolerance;
}

}  // namespace zerovar::detail
