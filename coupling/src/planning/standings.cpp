#include "planning/standings.hpp"

#include <utility>

#include "approximation/approximation_data.hpp"

namespace zerovar::detail {

Forecast Standings::consider(Plan plan, double budget, double handicap) {
  // Weights can have a tail that no pilot sees.
  constexpr double kImportanceHandicap = 4;
  run_->progress().stage = "running pilots";
  Forecast found = forecast(*problem_, plan.method, plan.u ? &*plan.u : nullptr, *run_, budget,
                            plan.window_steps);
  if (falls_short(plan, found)) found.work = kInfinity;
  if (found.work < kInfinity && found.window_steps == 0)
    at_least_ = std::max(at_least_, found.estimate - 6 * found.std_error);
  if (plan.method == Method::importance) handicap *= kImportanceHandicap;
  plan.window_steps = found.window_steps * (run_->options().samples ? 1 : found.stretch);
  if (plan.method == Method::plain) {
    plain_ = found;
    plain_handicap_ = handicap;
    if (!has_forecast()) best_ = plan;
  }
  // A pilot can miss what a coarse grid gets wrong, so a finer one has to lose clearly.
  const bool is_finer = plan.u && plan.u->data().has_grid() && is_led_by(plan.u->summary().name);
  if (found.work * handicap < (is_finer ? 3 : 1) * best_cost_) {
    best_cost_ = found.work * handicap;
    best_forecast_ = found;
    best_ = std::move(plan);
  }
  return found;
}

bool Standings::falls_short(const Plan& plan, const Forecast& found) const {
  return plan.method == Method::importance && plan.u->data().is_all_fit() &&
         found.estimate + 6 * found.std_error < at_least_;
}

bool Standings::note_lower_bound(Number bound) {
  at_least_ = std::max(at_least_, bound);
  if (!falls_short(best_, best_forecast_)) return false;
  best_ = {};
  best_forecast_ = {};
  best_cost_ = kInfinity;
  return true;
}

bool Standings::favours_plain() const {
  // The least work is no forecast, so it has to win clearly.
  return plain_.samples > 0 && 4 * plain_handicap_ * plain_.least_work < best_cost_;
}

}  // namespace zerovar::detail
