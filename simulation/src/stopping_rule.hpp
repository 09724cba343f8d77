// Whether the samples so far will do and, if not, what they lack.
#pragma once

#include <cstdint>

#include "assessment.hpp"

namespace zerovar::detail {

inline constexpr std::uint64_t kFirstRound = 256;

/// A variance can look small by chance. So no run stops before this many samples or this much work.
struct Enough {
  double samples;
  double work;
};
Enough enough_for(const Design& design);

class StoppingRule {
 public:
  /// `latest` is the assessment of `series`. Both must outlive it.
  StoppingRule(const Series& series, const Assessment& latest, Goal goal, bool is_pilot)
      : series_(&series), latest_(&latest), goal_(goal), is_pilot_(is_pilot) {}

  [[nodiscard]] bool is_met() const;
  /// Whether more samples would not meet the goal either.
  [[nodiscard]] bool is_pointless() const;
  [[nodiscard]] bool has_enough() const;
  [[nodiscard]] bool has_all_samples() const { return series_->tally().count() == goal_.samples; }
  /// Whether windows are too short to have forgotten their start.
  [[nodiscard]] bool is_drifting() const;
  /// Whether the steps that the user has fixed put the precision out of reach.
  [[nodiscard]] bool is_held_back_by_steps() const;
  /// Whether the errors of a walk's tables do.
  [[nodiscard]] bool is_held_back_by_tables() const;

  [[nodiscard]] Number tolerance() const { return goal_.tolerance(latest_->estimate.value_or(0)); }
  /// How many times the samples so far the precision needs.
  [[nodiscard]] double shortfall() const;
  /// The same while they support no interval. Infinite if they are unlikely ever to.
  [[nodiscard]] double growth_until_it_holds(double time_limit) const;
  /// The samples that the precision needs, by the variance of a few.
  [[nodiscard]] double rough_need() const;
  /// How many times a diffusion's present steps its bias calls for.
  [[nodiscard]] double steps_needed() const;

 private:
  [[nodiscard]] bool is_decided() const;

  const Series* series_;
  const Assessment* latest_;
  Goal goal_;
  bool is_pilot_;
};

}  // namespace zerovar::detail
