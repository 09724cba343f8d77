#include "planner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "problem_data.hpp"
#include "rounds.hpp"

namespace zerovar::detail {
namespace {

// In units of work, about a nanosecond each.
constexpr double kFirstBudget = 5e7;
constexpr double kLargestPilotBudget = 4e9;
/// A simulation that needs no more than this many budgets is not worth another turn.
constexpr double kBudgetsWorthRunning = 8;
/// The rest of the time is kept for simulation.
constexpr double kShareOfTimeForSetUp = 0.7;
/// A u whose paths leave it more often than this cannot repay the cost of consulting it.
constexpr double kLargestUsefulResidual = 0.9;

/// Weights can have a tail that no pilot sees, so importance sampling has to win by this factor.
constexpr double kImportanceHandicap = 4;

/// Relative to the answer, if that is below 1.
constexpr double kNegligibleResidual = 1e-20;
/// See is_worth_closing().
constexpr std::uint64_t kStatesWorthClosing = 100'000;

class Planner {
 public:
  Planner(const Problem& problem, Solver& solver, Run& run)
      : problem_(&problem),
        solver_(&solver),
        run_(&run),
        options_(&run.options()),
        deadline_(&run.deadline()) {}

  Plan plan() && {
    deadline_->move_to(kShareOfTimeForSetUp * options_->time_limit);
    if (options_->resolution) refine_as_told(*options_->resolution);
    if (is_automatic() && is_refinable_ && is_worth_closing()) close_table();
    for (double budget = kFirstBudget; !deadline_->has_passed(); budget *= 4) {
      // Once the value has settled, a pilot says whether a finer solution is needed.
      const bool awaits_pilot =
          has_settled_ && !has_guided_forecast() && budget <= kLargestPilotBudget;
      if (is_refinable_ && !awaits_pilot) refine_within(budget);
      if (is_automatic() ? is_answered() : !is_refinable_) break;
      forecast_all(budget);
      if (best_work_ <= kBudgetsWorthRunning * budget) break;
      const bool knows_all = plain_work_ < kInfinity && (has_guided_forecast() || !is_useful());
      if (!is_refinable_ && (knows_all || budget > kLargestPilotBudget)) break;
    }
    const bool is_late = deadline_->has_passed();
    deadline_->move_to(options_->time_limit);
    if (is_automatic() && is_answered()) return finish(Method::numerical);
    if (best_work_ == kInfinity || (!is_automatic() && !is_refinable_))
      choose_without_forecast(is_late);
    if (best_.method == Method::plain && has_collected_some())
      best_ = {Method::control, solver_->exits_alone()};
    return finish(best_.method);
  }

 private:
  [[nodiscard]] bool is_automatic() const { return options_->method == Method::automatic; }

  [[nodiscard]] bool is_useful() const {
    return !is_automatic() || solver_->summary().residual <= kLargestUsefulResidual;
  }
  [[nodiscard]] bool has_guided_forecast() const {
    return forecast_resolution_ == solver_->summary().resolution;
  }

  [[nodiscard]] bool is_current(const std::optional<Approximation>& u) const {
    return u && u->summary().resolution == solver_->summary().resolution;
  }

  [[nodiscard]] bool is_answered() const {
    const Range bounds = solver_->bounds();
    if (run_->goal().is_precise(middle_of(bounds), bounds)) return true;
    // No simulation improves on a solution that is exact but for rounding.
    return solver_->summary().residual == 0;
  }

  /// Where the rarest of events can decide the answer, only a whole table is sure to show it.
  [[nodiscard]] bool is_worth_closing() const {
    const auto& [chain, question] = problem_->data();
    const auto* total = std::get_if<Total>(&question.measure);
    const bool is_endless = total == nullptr || (total->phases.back().length == kInfinity &&
                                                 !range_of(*total, *chain).is_bounded());
    return is_endless && most_states(*chain) <= kStatesWorthClosing;
  }

  void close_table() {
    run_->progress().stage = "solving on every state";
    Budget budget{*deadline_, options_->memory_limit};
    try {
      solver_->refine(kStatesWorthClosing, budget);
    } catch (const OutOfBudget& error) {
      warnings_.push_back(stopped_warning(*solver_, error.what()));
    } catch (const SolverFailure& error) {
      warnings_.push_back(stopped_warning(*solver_, error.what()));
    }
    is_refinable_ = false;
  }

  /// Plain paths could miss a rare part of the answer that the solver has found. Starting them from
  /// its exits counts that part in full, and costs no more.
  [[nodiscard]] bool has_collected_some() const {
    return std::holds_alternative<Total>(problem_->data().question.measure) &&
           std::abs(solver_->summary().value.value_or(0)) >
               0.1 * run_->goal().as_precision().tolerance(best_estimate_);
  }

  void refine_as_told(std::uint64_t resolution) {
    run_->progress().stage = "solving";
    Budget budget{*deadline_, options_->memory_limit};
    if (auto warning = refine_to(*solver_, resolution, budget))
      warnings_.push_back(*std::move(warning));
    is_refinable_ = false;
  }

  void refine_within(double work) {
    Budget budget{*deadline_, options_->memory_limit, work};
    try {
      // The first turn goes on past the precision asked, because more digits cost next to nothing.
      while (can_gain() && !(is_answered() && (work > kFirstBudget || is_sharp()))) {
        if (3 * last_refinement_ > budget.left()) return;
        refine_once(budget);
        if (has_settled_ && work > kFirstBudget) break;
      }
      is_refinable_ = can_gain() && !is_answered();
    } catch (const OutOfBudget&) {
      return;  // The next turn tries again.
    } catch (const SolverFailure& failure) {
      warnings_.push_back(stopped_warning(*solver_, failure.what()));
      is_refinable_ = false;
    }
  }

  /// Past a point, a finer solution only makes the paths from its exits longer.
  [[nodiscard]] bool can_gain() const { return solver_->can_refine() && !is_residual_negligible(); }

  [[nodiscard]] bool is_residual_negligible() const {
    const SolverSummary summary = solver_->summary();
    return summary.residual <=
           kNegligibleResidual * std::min(1.0, std::abs(summary.value.value_or(0)));
  }

  void refine_once(Budget& budget) {
    run_->progress().stage = fmt::format("solving at resolution {}", next_resolution_);
    const double work_before = budget.spent();
    const double value_before = solver_->summary().value.value_or(0);
    solver_->refine(next_resolution_, budget);
    next_resolution_ *= 3;
    last_refinement_ = budget.spent() - work_before;
    const double value = solver_->summary().value.value_or(0);
    has_settled_ = std::abs(value - value_before) < run_->goal().as_precision().tolerance(value);
  }

  [[nodiscard]] bool is_sharp() const {
    const Range bounds = solver_->bounds();
    return bounds.width() <= 1e-9 * std::abs(middle_of(bounds));
  }

  void forecast_all(double work) {
    run_->progress().stage = "running pilots";
    if (is_automatic() && plain_work_ == kInfinity) {
      plain_work_ = consider(Method::plain, std::nullopt, work / 8);
    }
    if (has_guided_forecast() || !is_useful()) return;
    // u and its exits cost about as much as another refinement, which is the surer way to progress.
    if (is_refinable_ && !has_settled_ && 3 * last_refinement_ > work) return;
    try {
      Budget budget{*deadline_, options_->memory_limit, 4 * work};
      if (!is_current(latest_u_)) latest_u_ = solver_->approximate(budget);
      const Approximation& u = *latest_u_;
      for (const Method method : guided_methods()) {
        if (consider(method, u, work / 4) < kInfinity)
          forecast_resolution_ = u.summary().resolution;
      }
    } catch (const OutOfBudget&) {
      return;  // The next turn tries again.
    } catch (const SolverFailure&) {
      return;  // Plain simulation is still open, and so is a finer solution.
    }
  }

  [[nodiscard]] std::vector<Method> guided_methods() const {
    if (!is_automatic()) return {options_->method};
    // Once the exits hardly matter, nothing is left for importance sampling to improve.
    if (has_settled_ || is_residual_negligible()) return {Method::control};
    return {Method::control, Method::importance};
  }

  double consider(Method method, const std::optional<Approximation>& u, double budget) {
    auto [work, estimate] = forecast(*problem_, method, u ? &*u : nullptr, *run_, budget);
    if (method == Method::importance) work *= kImportanceHandicap;
    if (work < best_work_) {
      best_work_ = work;
      best_estimate_ = estimate;
      best_ = {method, u};
    }
    return work;
  }

  /// The control never does much worse than plain simulation, and its exits make rare things
  /// common.
  void choose_without_forecast(bool is_late) {
    if (!is_useful()) return;
    if (!latest_u_ || (!is_current(latest_u_) && !is_late)) {
      Budget budget{*deadline_, options_->memory_limit};
      latest_u_ = approximate_or_give_up(*solver_, *problem_, budget);
    }
    best_ = {is_automatic() ? Method::control : options_->method, latest_u_};
  }

  Plan finish(Method method) { return {method, std::move(best_.u), std::move(warnings_)}; }

  const Problem* problem_;
  Solver* solver_;
  Run* run_;
  const Options* options_;
  Deadline* deadline_;
  std::vector<std::string> warnings_;

  bool is_refinable_ = true;
  std::uint64_t next_resolution_ = 100;
  double last_refinement_ = 0;  // The work that it took.
  bool has_settled_ = false;    // Whether it moved the value by less than the precision asked.

  std::optional<Approximation> latest_u_;
  Plan best_;
  double best_work_ = kInfinity;
  double best_estimate_ = 0;
  double plain_work_ = kInfinity;
  std::optional<std::uint64_t> forecast_resolution_;
};

}  // namespace

Range prove_cheaply(Solver& solver, Run& run) {
  Budget budget{run.deadline(), run.options().memory_limit, 10 * kFirstBudget};
  refine_to(solver, std::max(kStatesWorthClosing, solver.summary().resolution), budget);
  return solver.bounds();
}

Plan make_plan(const Problem& problem, Solver& solver, Run& run) {
  return Planner{problem, solver, run}.plan();
}

}  // namespace zerovar::detail
