// The best plan of each solver so far, by the forecasts of pilots.
#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "planning/plan.hpp"
#include "simulator.hpp"

namespace zerovar::detail {

/// In units of work, about a nanosecond each. A pilot that cannot tell with this much never will.
inline constexpr double kLargestPilotBudget = 4e9;

class Standings {
 public:
  Standings(const Problem& problem, Run& run);

  /// Runs a pilot, and keeps the plan if it is its solver's best. It has to win by `handicap`.
  Forecast consider(Plan plan, double budget, double handicap = 1);

  /// The best plan's run was given up, and takes the place of its pilot.
  void set_back(const Measurement& found);

  /// Drops the plans that fall short of this proved bound. Returns whether the best was among them.
  bool note_lower_bound(Number bound);

  /// Plain simulation, until some pilot can tell.
  [[nodiscard]] const Plan& best() const { return leader().plan; }
  [[nodiscard]] const Forecast& best_forecast() const { return leader().forecast; }
  [[nodiscard]] bool has_forecast() const { return best_forecast().work < kInfinity; }
  [[nodiscard]] bool is_led_by(const std::string& solver) const {
    return best().u && best().u->summary().name == solver;
  }
  [[nodiscard]] bool was_set_back(const std::string& solver) const;
  /// The work beyond which the best plan would lose to the next.
  [[nodiscard]] double work_to_lose() const;

  [[nodiscard]] const Forecast& plain() const { return plain_; }
  /// Whether plain simulation seems best although its pilot was too short for a forecast.
  [[nodiscard]] bool favours_plain() const;
  /// Of the answer, by the best pilot that has met a reward; else 0.
  [[nodiscard]] Number rough_estimate() const {
    return has_forecast() ? best_forecast().estimate : plain_.estimate;
  }
  /// Some pilot or run has shown that the answer is no less.
  [[nodiscard]] Number at_least() const { return at_least_; }

  /// The work that is at stake: what the answer would take if the planning stopped now.
  [[nodiscard]] double stake() const { return std::min(best_forecast().work, plain_.least_work); }

 private:
  struct Entry {
    Plan plan{};
    Forecast forecast{};
    double handicap = 1;
    int setbacks = 0;

    [[nodiscard]] double cost() const { return handicap * forecast.work; }
  };

  [[nodiscard]] const Entry& leader() const;
  [[nodiscard]] bool falls_short(const Plan& plan, const Forecast& found) const;

  const Problem* problem_;
  Run* run_;
  /// By the name of the solver, or of a method that has none.
  std::map<std::string, Entry> entries_;
  Forecast plain_;
  double plain_handicap_ = 1;
  Number at_least_ = -kInfinity;
};

}  // namespace zerovar::detail
