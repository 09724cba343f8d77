#include <algorithm>
#include <cmath>
#include <utility>

#include <zerovar/models/process.hpp>

#include "approximation/approximation_data.hpp"
#include "planning/contender.hpp"

namespace zerovar::detail {
namespace {

/// A u whose paths leave it more often than this cannot repay the cost of consulting it.
constexpr double kLargestUsefulResidual = 0.9;

class TableContender final : public Contender {
 public:
  TableContender(const Problem& problem, Refiner& refiner, Standings& standings, Run& run)
      : problem_(&problem),
        refiner_(&refiner),
        standings_(&standings),
        run_(&run),
        is_automatic_(run.options().method == Method::automatic) {}

  void take_turn(double budget) override {
    // Once the value has settled, a pilot says whether a finer solution is needed.
    const bool awaits_pilot = budget <= kLargestPilotBudget && refiner_->has_settled() &&
                              is_useful() && !has_guided_forecast();
    if (!refiner_->is_done() && !awaits_pilot)
      refiner_->refine_within(budget, !std::exchange(has_begun_, true));
    if (is_automatic_ ? refiner_->is_answered() : has_no_choice()) return;
    if (is_useful() && !has_guided_forecast() && !exits_suffice(budget)) consider_guided(budget);
  }

  [[nodiscard]] bool is_finished(double budget) const override {
    return refiner_->is_done() && (has_no_choice() || has_guided_forecast() || !is_useful() ||
                                   budget > kLargestPilotBudget);
  }

  [[nodiscard]] double allowance() const override {
    // The user who gives a u expects it to be tried.
    if (refiner_->solver().fit() != nullptr && spent_ < 4 * kFirstBudget) return kInfinity;
    const double stake = standings_->stake();
    const bool has_merit = standings_->is_led_by(summary().name) ||
                           (residual() < 0.1 && !misses_most()) ||
                           work_to_close() < kShareOnTrial * stake;
    return (has_merit ? kShareOnMerit : kShareOnTrial) * stake - refiner_->spent() - spent_;
  }

  [[nodiscard]] bool is_hopeful() const override {
    const bool is_in_reach = work_to_close() < 1e9 * run_->options().time_limit;
    // Until the exits are rarer than the answer, they hold all of a rare event.
    const bool has_found_little = standings_->plain().samples > 0 &&
                                  standings_->plain().estimate == 0 && !refiner_->has_settled() &&
                                  residual() > 1e3 * summary().value.value_or(0).abs();
    return is_in_reach || (is_useful() && !has_found_little);
  }

  std::optional<Plan> last_resort(bool is_late) override {
    if (!is_useful()) return std::nullopt;
    const Method method = is_automatic_ ? safest_method() : run_->options().method;
    // An older u will do when the time for set-up is over.
    if (u_ && (is_late || has_current_u())) return Plan{method, u_};
    Budget unlimited = refiner_->budget();
    return Plan{method, approximate_or_give_up(refiner_->solver(), *problem_, unlimited)};
  }

 private:
  [[nodiscard]] SolverSummary summary() const { return refiner_->solver().summary(); }
  [[nodiscard]] double residual() const { return summary().residual.value_or(0); }
  [[nodiscard]] bool is_useful() const {
    return !is_automatic_ || residual() <= (misses_most() ? 0.5 : kLargestUsefulResidual);
  }
  /// Of the answer, as far as pilots know that.
  [[nodiscard]] bool misses_most() const {
    return summary().value.value_or(0).abs() < 0.2 * standings_->rough_estimate().abs();
  }
  [[nodiscard]] bool has_current_u() const {
    return u_ && u_->summary().resolution == summary().resolution;
  }
  [[nodiscard]] bool has_guided_forecast() const { return has_current_u() && is_u_forecast_; }
  [[nodiscard]] bool has_no_choice() const {
    return !is_automatic_ && refiner_->is_done() && refiner_->failure().empty();
  }

  /// At the rate so far, if the variables' ranges hold no more states than they seem to.
  [[nodiscard]] double work_to_close() const {
    const auto& chain = problem_->data().chain;
    const auto states = static_cast<double>(std::max<std::uint64_t>(summary().resolution, 1));
    return chain ? std::max(refiner_->spent() / states, 1000.0) * most_states(*chain) : kInfinity;
  }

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

  /// Returns whether the pilot could tell the plan's cost.
  bool consider(Plan plan, double budget) {
    const Forecast found = standings_->consider(std::move(plan), budget);
    spent_ += found.spent;
    return found.work < kInfinity;
  }

  /// Where a solve is costly, plain paths from its exits may be done sooner than u itself.
  bool exits_suffice(double budget) {
    const double work = refiner_->next_work();
    if (!is_automatic_ || work < 4 * kFirstBudget || residual() > 0.5 || is_long_product())
      return false;
    if (std::exchange(tried_exits_, summary().resolution) != summary().resolution) {
      auto exits = refiner_->solver().exits_alone();
      if (!exits || !exits->data().exits) return false;
      spent_ += exits->data().exits->work();
      consider({Method::control, std::move(exits)}, budget / 4);
    }
    return standings_->best_forecast().work < 2 * work;
  }

  void consider_guided(double budget) {
    // u and its exits cost about as much as another refinement, which is the surer way to progress.
    if (!refiner_->is_done() && !refiner_->has_settled() && refiner_->next_work() > budget) return;
    Budget for_u = refiner_->budget(4 * budget);
    try {
      if (!has_current_u()) u_ = refiner_->solver().approximate(for_u);
    } catch (const SolverStopped&) {  // NOLINT(bugprone-empty-catch): a later turn may try again.
    }
    spent_ += for_u.spent();
    if (!has_current_u()) return;
    const Method first = is_automatic_ ? safest_method() : run_->options().method;
    is_u_forecast_ = consider({first, u_}, budget / 4);
    // Once the exits hardly matter, nothing is left for importance sampling to improve.
    const bool is_nearly_exact = refiner_->has_settled() && u_->data().exits;
    if (is_automatic_ && first == Method::control && !is_nearly_exact &&
        consider({Method::importance, u_}, budget / 4)) {
      is_u_forecast_ = true;
    }
  }

  const Problem* problem_;
  Refiner* refiner_;
  Standings* standings_;
  Run* run_;
  bool is_automatic_;
  bool has_begun_ = false;
  std::optional<Approximation> u_;  // The last that was made.
  bool is_u_forecast_ = false;
  std::uint64_t tried_exits_ = 0;  // At this resolution.
  double spent_ = 0;               // Beside what the refiner has.
};

}  // namespace

std::unique_ptr<Contender> table_contender(const Problem& problem, Refiner& refiner,
                                           Standings& standings, Run& run) {
  return std::make_unique<TableContender>(problem, refiner, standings, run);
}

}  // namespace zerovar::detail
