// Samples in rounds, and decides between them whether to stop, go on or begin again.
#pragma once

#include <cstdint>
#include <optional>

#include "designer.hpp"
#include "simulator.hpp"
#include "stopping_rule.hpp"

namespace zerovar::detail {

/// One method at work on one problem.
class Rounds {
 public:
  Rounds(const Problem& problem, Method method, const Approximation* u, Run& run, Effort effort);

  /// Runs until the goal is met or out of reach. Returns whether it was met.
  bool run(const Prover& prove);
  Forecast forecast();
  /// The samples that a run takes however small their variance.
  [[nodiscard]] double fewest_samples() const;
  /// As in Measurement.
  [[nodiscard]] std::optional<double> revised_work() const;
  [[nodiscard]] StoppingRule rule() const { return {series_, latest_, goal_, is_pilot_}; }
  [[nodiscard]] double sampling_seconds() const { return sampling_seconds_; }

  [[nodiscard]] const Assessment& latest() const { return latest_; }
  [[nodiscard]] const Series& series() const { return series_; }
  [[nodiscard]] double steps() const { return earlier_steps_ + series_.steps(); }

 private:
  /// Returns false if the round was cut short, or would cost too much.
  bool next_round();
  /// As Series::extend(). It begins again with shorter steps if a diffusion's path meets a fault.
  bool extend(std::uint64_t count, double most_work);
  /// Begins again, with other paths, if the samples so far call for it. Returns false if a pilot
  /// cannot afford to.
  bool revise_design();
  Forecast run_pilot();
  /// By how many times the samples have yet to grow, for an interval that holds and is precise.
  [[nodiscard]] double growth_needed() const;
  /// Its size in a run, as against a pilot.
  [[nodiscard]] std::uint64_t first_round() const;
  void begin_again(const Design& design);
  void settle_with(const SecondOpinion& opinion);

  [[nodiscard]] std::uint64_t round_size() const;
  [[nodiscard]] double work_left() const {
    return budget_ - designer_.work() - earlier_work_ - series_.work();
  }

  [[nodiscard]] Experiment::Kind kind() const { return series_.design().experiment->kind(); }

  Run* run_;
  Goal goal_;
  double budget_;
  Patience patience_;
  bool is_pilot_ = false;
  Designer designer_;
  Series series_;
  Assessment latest_;
  int path_faults_ = 0;
  // Of the series that were given up.
  Assessment with_longer_steps_;
  double earlier_work_ = 0;
  double earlier_steps_ = 0;
  double sampling_seconds_ = 0;  // Of the present series. No choice depends on it.
};

}  // namespace zerovar::detail
