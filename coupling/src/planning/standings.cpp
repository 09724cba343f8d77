#include "planning/standings.hpp"

#include <cmath>
#include <ranges>
#include <utility>

#include "approximation/approximation_data.hpp"

namespace zerovar::detail {
namespace {

/// Weights can have a tail that no pilot sees.
constexpr double kImportanceHandicap = 4;
/// For each run that has belied the pilot of a solver.
constexpr double kSetbackHandicap = 4;

std::string entry_name(const Plan& plan) {
  return plan.u ? plan.u->summary().name : std::string{name_of(plan.method)};
}

}  // namespace

Standings::Standings(const Problem& problem, Run& run)
    : problem_(&problem), run_(&run), entries_{{entry_name({}), {}}} {}

Forecast Standings::consider(Plan plan, double budget, double handicap) {
  run_->progress().stage = "running pilots";
  Forecast found = forecast(*problem_, plan.method, plan.u ? &*plan.u : nullptr, *run_, budget,
                            plan.window_steps);
  if (falls_short(plan, found)) found.work = kInfinity;
  if (found.work < kInfinity && found.window_steps == 0)
    at_least_ = std::max(at_least_, found.estimate - 6 * found.std_error);
  plan.window_steps = found.window_steps * (run_->options().samples ? 1 : found.stretch);

  Entry& entry = entries_[entry_name(plan)];
  handicap *= std::pow(kSetbackHandicap, entry.setbacks);
  if (plan.method == Method::importance) handicap *= kImportanceHandicap;
  if (plan.method == Method::plain) {
    plain_ = found;
    plain_handicap_ = handicap;
    entry.plan = plan;
  }
  // A pilot can miss what a coarse grid gets wrong, so a finer one has to lose clearly.
  const bool is_finer = plan.u && plan.u->data().has_grid();
  if (found.work * handicap < (is_finer ? 3 : 1) * entry.cost())
    entry = {std::move(plan), found, handicap, entry.setbacks};
  return found;
}

const Standings::Entry& Standings::leader() const {
  const Entry* leader = &entries_.at(entry_name({}));
  for (const Entry& entry : entries_ | std::views::values) {
    if (entry.cost() < leader->cost()) leader = &entry;
  }
  return *leader;
}

double Standings::work_to_lose() const {
  const Entry& first = leader();
  double cost = kInfinity;
  for (const Entry& entry : entries_ | std::views::values) {
    if (&entry != &first) cost = std::min(cost, entry.cost());
  }
  return cost / first.handicap;
}

void Standings::set_back(const Measurement& found) {
  Entry& entry = entries_.at(entry_name(best()));
  entry.forecast.work = found.revised_work.value_or(kInfinity);
  ++entry.setbacks;
  if (!found.holds || entry.plan.window_steps > 0) return;
  const Result& result = found.result;
  at_least_ = std::max(at_least_, result.interval.low - width_of(result.interval));
}

bool Standings::was_set_back(const std::string& solver) const {
  const auto found = entries_.find(solver);
  return found != entries_.end() && found->second.setbacks > 0;
}

bool Standings::falls_short(const Plan& plan, const Forecast& found) const {
  return plan.method == Method::importance && plan.u->data().is_all_fit() &&
         found.estimate + 6 * found.std_error < at_least_;
}

bool Standings::note_lower_bound(Number bound) {
  at_least_ = std::max(at_least_, bound);
  const bool is_best_refuted = falls_short(best(), best_forecast());
  for (Entry& entry : entries_ | std::views::values) {
    if (falls_short(entry.plan, entry.forecast)) entry = {.setbacks = entry.setbacks};
  }
  return is_best_refuted;
}

bool Standings::favours_plain() const {
  // The least work is no forecast, so it has to win clearly.
  return plain_.samples > 0 && 4 * plain_handicap_ * plain_.least_work < leader().cost();
}

}  // namespace zerovar::detail
