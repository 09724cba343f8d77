#include <algorithm>
#include <cmath>

#include "designer.hpp"
#include "planning/contender.hpp"

namespace zerovar::detail {
namespace {

class FitContender final : public Contender {
 public:
  FitContender(Refiner& refiner, const Refiner* table, Standings& standings, Run& run)
      : refiner_(&refiner), table_(table), standings_(&standings), run_(&run) {}

  void take_turn(double budget) override {
    const double limit = spent() + budget;
    const auto left = [&] { return std::min(limit - spent(), allowance()); };
    // A u that no pilot could judge is refined before it is tried again, unless it only needs
    // longer paths.
    bool is_new = !is_promising() && refiner_->refine_once_within(budget);
    while (refiner_->solver().has_solution() && (is_new || !is_forecast_)) {
      run_pilot(std::max(budget / 2, std::min(refiner_->spent() / 2, 2 * budget)));
      is_new = (is_forecast_ || has_long_tail()) && !has_stalled() && left() > 0 &&
               refiner_->refine_once_within(left());
      if (!is_new) break;
    }
    if (is_forecast_ && left() > 0) consider_extension(budget);
  }

  [[nodiscard]] bool is_finished(double budget) const override {
    const bool is_judged = is_forecast_ || budget > kLargestPilotBudget;
    return has_stalled() || is_out_of_place() ||
           (refiner_->is_done() && (is_judged || !refiner_->solver().has_solution()));
  }

  [[nodiscard]] double allowance() const override {
    // One that has already beaten plain paths may yet win.
    const Forecast& plain = standings_->plain();
    const std::string name = refiner_->solver().summary().name;
    const bool has_good_pilots =
        is_promising() || best_work_ < std::min(4 * standings_->stake(),
                                                std::min(plain.work, plain.least_work) / 1.5);
    const bool has_merit =
        standings_->is_led_by(name) || (has_good_pilots && !standings_->was_set_back(name));
    const double left = (has_merit ? kShareOnMerit : kShareOnTrial) * standings_->stake() - spent();
    const bool must_refine = is_forecast_ || !refiner_->solver().has_solution();
    return must_refine && refiner_->next_work() > left ? 0 : left;
  }

  [[nodiscard]] bool is_hopeful() const override {
    return best_work_ == kInfinity ? pilots_ < 4 : best_work_ < 5e9 * run_->options().time_limit;
  }

  std::optional<Plan> last_resort(bool /*is_late*/) override {
    // No other solver of a walk comes near the first.
    if (table_ != nullptr && table_->solver().fit() != nullptr && table_->solver().fit()->walk)
      return std::nullopt;
    const bool has_shown_more = latest_.std_error > 0 && standings_->plain().std_error == 0;
    if (table_ != nullptr && !has_shown_more &&
        !(latest_.least_work < standings_->plain().least_work))
      return std::nullopt;
    refiner_->require_solution();
    return plan();
  }

 private:
  [[nodiscard]] double spent() const { return refiner_->spent() + spent_; }
  /// The last pilot was too short for a forecast, but would win by far at the rate that it showed.
  [[nodiscard]] bool is_promising() const {
    return latest_.std_error > 0 && 8 * latest_.least_work < standings_->stake();
  }

  /// The last pilot had paths enough, but a few of their weights outweighed the rest.
  [[nodiscard]] bool has_long_tail() const {
    return refiner_->solver().steers() && latest_.std_error > 0 && latest_.least_work == kInfinity;
  }

  /// A control needs plain paths to meet the reward, and steering pays only if they seldom do.
  [[nodiscard]] bool is_out_of_place() const {
    if (table_ == nullptr || !refiner_->problem().data().chain) return false;
    const Method method = refiner_->solver().steers() ? Method::importance : Method::control;
    if (run_->options().method != Method::automatic) return method != run_->options().method;
    const Forecast& plain = standings_->plain();
    if (plain.samples < 100) return false;
    const Number deviation = plain.std_error * std::sqrt(static_cast<double>(plain.samples));
    if (plain.estimate == 0) return method == Method::control;
    if (method == Method::control) return deviation > 15 * plain.estimate.abs();
    const bool is_cheap = refiner_->solver().ladder().first_work == 0;
    return deviation < (is_cheap ? 2 : 7) * plain.estimate.abs();
  }

  /// After a refinement that gained little, another is tried only if it is cheap.
  [[nodiscard]] bool has_stalled() const {
    const Fit* fit = refiner_->solver().fit();
    const bool is_cheap_grid = fit != nullptr && (fit->origin == Fit::Origin::grid || fit->walk) &&
                               refiner_->next_work() < kShareOnTrial * standings_->stake();
    return stalls_ >= (is_cheap_grid ? 4 : 2) ||
           (stalls_ == 1 && refiner_->next_work() > kShareOnTrial * standings_->stake());
  }

  [[nodiscard]] Plan plan() const {
    Budget unlimited = refiner_->budget();
    const Approximation u = refiner_->solver().approximate(unlimited);
    const Method asked = run_->options().method;
    return {asked == Method::automatic ? suited_method(u.data().fit.value()) : asked, u,
            std::max(latest_.window_steps, standings_->plain().window_steps)};
  }

  void run_pilot(double budget) {
    latest_ = standings_->consider(plan(), budget);
    spent_ += latest_.spent;
    ++pilots_;
    is_forecast_ = latest_.work < kInfinity;
    if (!is_forecast_) return;
    // One that is far from an answer in time has to gain much.
    const bool is_far = latest_.work > 5e9 * run_->options().time_limit;
    stalls_ = latest_.work < (is_far ? 0.4 : 0.8) * best_work_ ? 0 : stalls_ + (is_far ? 2 : 1);
    best_work_ = std::min(best_work_, latest_.work);
  }

  /// A table that holds most of the paths leaves the fit only the rest to do.
  void consider_extension(double budget) {
    if (table_ == nullptr || !standings_->is_led_by(refiner_->solver().summary().name)) return;
    const SolverSummary table = table_->solver().summary();
    const bool holds_most = table.residual.value_or(1) < 0.3 &&
                            table.value.value_or(0).abs() > 0.3 * latest_.estimate.abs();
    if (!holds_most || table.resolution <= extended_ || table_->next_work() > budget) return;
    extended_ = table.resolution;
    Budget for_u = refiner_->budget(2 * budget);
    try {
      const Approximation u = extend(table_->solver(), refiner_->solver(), for_u);
      spent_ += standings_->consider({plan().method, u}, budget / 4).spent;
    } catch (const SolverStopped&) {  // NOLINT(bugprone-empty-catch): the fit alone stands.
    }
    spent_ += for_u.spent();
  }

  Refiner* refiner_;
  const Refiner* table_;
  Standings* standings_;
  Run* run_;
  Forecast latest_;
  bool is_forecast_ = false;  // The present u.
  double best_work_ = kInfinity;
  int pilots_ = 0;
  int stalls_ = 0;              // Refinements in a row that have gained little.
  std::uint64_t extended_ = 0;  // The table of this resolution.
  double spent_ = 0;            // Beside what the refiner has.
};

}  // namespace

std::unique_ptr<Contender> fit_contender(Refiner& refiner, const Refiner* table,
                                         Standings& standings, Run& run) {
  return std::make_unique<FitContender>(refiner, table, standings, run);
}

}  // namespace zerovar::detail
