// The best plan so far, by the forecasts of pilots.
#pragma once

#include <algorithm>
#include <string>

#include "planning/plan.hpp"
#include "simulator.hpp"

namespace zerovar::detail {

/// In units of work, about a nanosecond each. A pilot that cannot tell with this much never will.
inline constexpr double kLargestPilotBudget = 4e9;

class Standings {
 public:
  Standings(const Problem& problem, Run& run) : problem_(&problem), run_(&run) {}

  /// Runs a pilot, and keeps the plan if it is the best so far. It has to win by `handicap`.
  Forecast consider(Plan plan, double budget, double handicap = 1);

  /// The best plan has taken this much work in vain, so it stays the best only for want of another.
  void set_back(double work) { best_cost_ = best_forecast_.work = 16 * work; }

  /// Returns whether the best plan falls short of this proved bound, and so has been dropped.
  bool note_lower_bound(Number bound);

  /// Plain simulation, until some pilot can tell.
  [[nodiscard]] const Plan& best() const { return best_; }
  [[nodiscard]] const Forecast& best_forecast() const { return best_forecast_; }
  [[nodiscard]] bool has_forecast() const { return best_forecast_.work < kInfinity; }
  [[nodiscard]] bool is_led_by(const std::string& solver) const {
    return best_.u && best_.u->summary().name == solver;
  }
  [[nodiscard]] const Forecast& plain() const { return plain_; }
  /// Whether plain simulation seems best although its pilot was too short for a forecast.
  [[nodiscard]] bool favours_plain() const;
  /// Of the answer, by the best pilot that has met a reward; else 0.
  [[nodiscard]] Number rough_estimate() const {
    return has_forecast() ? best_forecast_.estimate : plain_.estimate;
  }
  [[nodiscard]] Number at_least() const { return at_least_; }

  /// The work that is at stake: what the answer would take if the planning stopped now.
  [[nodiscard]] double stake() const { return std::min(best_forecast_.work, plain_.least_work); }

 private:
  [[nodiscard]] bool falls_short(const Plan& plan, const Forecast& found) const;

  const Problem* problem_;
  Run* run_;
  Plan best_;
  Forecast best_forecast_;
  double best_cost_ = kInfinity;  // With its handicap.
  Forecast plain_;
  double plain_handicap_ = 1;
  Number at_least_ = -kInfinity;
};

}  // namespace zerovar::detail
