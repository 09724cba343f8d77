#include "planner.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include <zerovar/models/process.hpp>

#include "problem_data.hpp"
#include "simulator.hpp"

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

class Planner {
 public:
  Planner(const Problem& problem, Refiner& refiner, Run& run)
      : problem_(&problem),
        refiner_(&refiner),
        run_(&run),
        is_automatic_(run.options().method == Method::automatic) {}

  Plan plan() && {
    Deadline& deadline = run_->deadline();
    deadline.move_to(kShareOfTimeForSetUp * run_->options().time_limit);
    if (const auto resolution = run_->options().resolution) {
      refiner_->refine_in_stages(*resolution);
    } else if ((is_automatic_ && is_worth_closing(*problem_)) || is_small_eigenproblem()) {
      refiner_->refine_at_once(kStatesWorthClosing);
    }
    double budget = kFirstBudget;
    while (!deadline.has_passed() && take_turn(budget)) budget *= 4;
    const bool is_late = deadline.has_passed();
    deadline.move_to(run_->options().time_limit);

    if (is_automatic_ && refiner_->is_answered()) return {Method::numerical};
    const bool has_no_choice = !is_automatic_ && refiner_->is_done();
    if (is_useful() && (best_forecast_.work == kInfinity || has_no_choice)) {
      return {is_automatic_ ? safest_method() : run_->options().method, newest_u(is_late)};
    }
    if (best_.method == Method::plain && !is_late && has_collected_some()) {
      if (auto exits = refiner_->solver().exits_alone()) return {Method::control, std::move(exits)};
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] SolverSummary summary() const { return refiner_->solver().summary(); }
  [[nodiscard]] bool is_useful() const {
    return !is_automatic_ || summary().residual.value_or(0) <= kLargestUsefulResidual;
  }
  [[nodiscard]] bool has_current_u() const {
    return u_ && u_->summary().resolution == summary().resolution;
  }
  /// All of it is solved sooner than one pilot runs its long paths.
  [[nodiscard]] bool is_small_eigenproblem() const {
    return summary().name == "perron" && most_states(*problem_->data().chain) <= 10'000;
  }
  [[nodiscard]] bool has_guided_forecast() const { return has_current_u() && is_u_forecast_; }

  /// Whether the answer is a product of many factors, whose variance under the model's own measure
  /// grows exponentially with the horizon.
  [[nodiscard]] bool is_long_product() const {
    const ProblemData& data = problem_->data();
    const Total* total = data.total();
    return total != nullptr && total->discount && !total->discount->is_constant() &&
           !total->is_endless() && data.range.low >= 0 &&
           std::abs(summary().value.value_or(1).log()) > 10;
  }

  /// The control never does much worse than plain paths, and its exits make rare things common.
  [[nodiscard]] Method safest_method() const {
    const auto& process = problem_->data().process;
    const bool needs_tilt = is_long_product() || (process && !process->has_expected_u);
    return needs_tilt ? Method::importance : Method::control;
  }

  /// Returns whether another is needed.
  bool take_turn(double budget) {
    // Once the value has settled, a pilot says whether a finer solution is needed.
    const bool can_wait = budget <= kLargestPilotBudget;
    const bool awaits_pilot =
        can_wait && refiner_->has_settled() && is_useful() && !has_guided_forecast();
    if (!refiner_->is_done() && !awaits_pilot)
      refiner_->refine_within(budget, budget == kFirstBudget);
    if (is_automatic_ ? refiner_->is_answered() : refiner_->is_done()) return false;

    run_->progress().stage = "running pilots";
    if (is_automatic_ && !is_plain_forecast_)
      is_plain_forecast_ = consider({Method::plain}, budget / 3);
    if (is_useful() && !has_guided_forecast()) consider_guided(budget);
    const bool awaits_formula =
        summary().name == "formula" && !has_guided_forecast() && budget < 16 * kFirstBudget;
    if (best_forecast_.work <= kBudgetsWorthRunning * budget && !awaits_formula) return false;

    const bool knows_all = is_plain_forecast_ && (has_guided_forecast() || !is_useful());
    return !refiner_->is_done() || (can_wait && !knows_all);
  }

  void consider_guided(double budget) {
    // u and its exits cost about as much as another refinement, which is the surer way to progress.
    if (!refiner_->is_done() && !refiner_->has_settled() && refiner_->next_work() > budget) return;
    try {
      Budget for_u = refiner_->budget(4 * budget);
      if (!has_current_u()) u_ = refiner_->solver().approximate(for_u);
    } catch (const OutOfBudget&) {
      return;  // The next turn tries again.
    } catch (const SolverFailure&) {
      return;  // Plain simulation is still open, and so is a finer solution.
    }
    const Method first = is_automatic_ ? safest_method() : run_->options().method;
    is_u_forecast_ = consider({first, u_}, budget / 4);
    // Once the exits hardly matter, nothing is left for importance sampling to improve.
    const bool is_nearly_exact = refiner_->has_settled() && u_->data().exits;
    if (is_automatic_ && first == Method::control && !is_nearly_exact &&
        consider({Method::importance, u_}, budget / 4)) {
      is_u_forecast_ = true;
    }
  }

  /// Keeps the plan if it is the best so far. Returns whether a pilot could tell its cost.
  bool consider(Plan plan, double budget) {
    Forecast found = forecast(*problem_, plan.method, plan.u ? &*plan.u : nullptr, *run_, budget);
    if (plan.method == Method::importance) found.work *= kImportanceHandicap;
    if (plan.method == Method::plain && summary().name == "formula")
      found.work *= kHandicapAgainstFormula;
    if (found.work < best_forecast_.work) {
      best_forecast_ = found;
      best_ = std::move(plan);
    }
    return found.work < kInfinity;
  }

  /// An older one will do when the time for set-up is over.
  [[nodiscard]] Approximation newest_u(bool is_late) const {
    if (u_ && (is_late || has_current_u())) return *u_;
    Budget unlimited = refiner_->budget();
    return approximate_or_give_up(refiner_->solver(), *problem_, unlimited);
  }

  /// Plain paths could miss a rare part of the answer that the solver has found. Starting them from
  /// its exits counts that part in full, for the cost of one more solve.
  [[nodiscard]] bool has_collected_some() const {
    const Number tolerance = run_->goal().as_precision().tolerance(best_forecast_.estimate);
    return problem_->data().total() != nullptr &&
           summary().value.value_or(0).abs() > 0.1 * tolerance;
  }

  const Problem* problem_;
  Refiner* refiner_;
  Run* run_;
  bool is_automatic_;

  std::optional<Approximation> u_;  // The last that was made.
  bool is_u_forecast_ = false;
  bool is_plain_forecast_ = false;
  Plan best_;
  Forecast best_forecast_;
};

}  // namespace

Plan make_plan(const Problem& problem, Refiner& refiner, Run& run) {
  return Planner{problem, refiner, run}.plan();
}

}  // namespace zerovar::detail
