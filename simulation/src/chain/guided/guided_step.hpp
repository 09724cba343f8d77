// What a step of the control or of the importance sampler works on, and how it ends.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>

#include "chain/guided/guide.hpp"
#include "paths/batch.hpp"
#include "paths/roulette.hpp"

namespace zerovar::detail {

struct GuidedPath {
  std::size_t slot = 0;
  Draws draws{};
  std::optional<QuickState> generator{};  // For prepared steps.
  Moment now{};
  StateId state = kNoState;  // In the table, if it is known there.
  double checkpoint = 0;
  /// The discount and the likelihood ratio, times what splitting and roulette did to them.
  Number weight = 1;
  Roulette roulette{};
  Outcome outcome{};

  /// For the control in a window: u in the present state, as the step into it saw it.
  std::optional<double> expected_u{};
  Number promised = 0;  // The reward that u first promised the path.
  int copies_made = 0;  // By splitting.

  void pay(Number reward) { outcome.reward += reward * weight; }
};

/// How a step ends.
struct Step {
  std::optional<std::size_t> jump{};  // None if only time has passed.
  bool ends_path = false;
  int copies = 0;  // Of the path as it now stands, to be run once it has ended.
};

inline double to_exponential(double uniform) { return -std::log(1 - uniform); }

/// A jump in proportion to the rates.
inline std::size_t choose_jump(std::span<const double> rates, double total, double uniform) {
  return choose(rates.size(), [&](std::size_t i) { return rates[i]; }, uniform * total);
}

}  // namespace zerovar::detail
