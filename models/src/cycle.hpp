#pragma once

#include <span>

#include "chain/chain.hpp"
#include "question.hpp"

namespace zerovar::detail {

/// What a path is paid over one jump, and then on until `home`.
inline Total cycle_from(std::span<const double> home, const Expression& running) {
  const Phase leave{.length = 1, .clock = Clock::jumps, .running = running};
  const Phase come_back{.until = is_state(home), .running = running};
  return {.phases = {leave, come_back}, .never_ending = kInfinity};
}

}  // namespace zerovar::detail
