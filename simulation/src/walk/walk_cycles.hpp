#pragma once

#include "walk/stretch.hpp"

namespace zerovar::detail {

/// Whole cycles of a walk, from 0 back to 0.
struct Cycles {
  double steps = 0;
  double count = 0;
  double reward = 0;
  Gain gain{};
  /// The sums of I and I^2, where I is how far below 0 a cycle's last step would have gone. In a
  /// queue it is the server's idle time.
  double idle = 0;
  double idle_squares = 0;
  bool is_finished = false;
};

struct CycleRequest {
  const Increments* increments;
  const Stage* control = nullptr;
  // The cycles go on until there are this many of both.
  double fewest_steps = 0;
  double fewest_cycles = 1;
  bool counts_idle = false;  // And each cycle, which `fewest_cycles` above 1 needs too.
};

Cycles run_cycles(const CycleRequest& request, Stretch& stretch, Dice& dice, Batch& batch);

}  // namespace zerovar::detail
