// What the control and the importance sampler have in common: a path that looks at u in every state
// that it could jump to.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include <zerovar/simulation/options.hpp>

#include "approximation_data.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

/// u for each phase of an experiment.
class Guide {
 public:
  Guide(const Experiment& experiment, const ApproximationData& u, Method method);

  [[nodiscard]] const Experiment& experiment() const { return *experiment_; }
  [[nodiscard]] const ApproximationData& u() const { return *u_; }
  [[nodiscard]] const ValueTable& table(std::size_t phase) const { return *tables_[phase]; }
  [[nodiscard]] bool is_timed(std::size_t phase) const {
    return detail::is_timed(experiment_->phases()[phase], experiment_->chain());
  }
  /// u after a step that counts as 1, taken with `time_left`.
  [[nodiscard]] Reading after_step(std::size_t phase, double time_left) const;

 private:
  const Experiment* experiment_;
  const ApproximationData* u_;
  std::vector<const ValueTable*> tables_;
};

struct GuidedPath {
  std::size_t slot = 0;
  Draws draws{};
  std::size_t phase = 0;
  double time_left = 0;
  StateId state = kNoState;  // In the table, if it is known there.
  double checkpoint = 0;
  Outcome outcome{};

  // For importance sampling.
  double weight = 1;    // The likelihood ratio, times what splitting and roulette did to it.
  double promised = 0;  // The reward that u first promised the path.
  int copies_made = 0;

  void pay(double reward) { outcome.reward += std::isinf(reward) ? reward : reward * weight; }
};

/// A path's state. Targets that the table does not know are kNoState.
struct Site : Row {
  double running;
};

/// How a step ends.
struct Step {
  std::optional<std::size_t> jump{};  // None if only time has passed.
  bool ends_path = false;
  int copies = 0;  // Of the path as it now stands, to be run once it has ended.
};

inline double to_exponential(double uniform) { return -std::log(1 - uniform); }

/// A jump in proportion to the rates.
inline std::size_t choose_jump(const Site& site, double uniform) {
  return choose(
      site.rates.size(), [&](std::size_t i) { return site.rates[i]; }, uniform * site.total);
}

}  // namespace zerovar::detail
