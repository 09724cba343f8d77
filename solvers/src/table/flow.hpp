// The forward (adjoint) equations on a table: where paths go and what they collect, up to their
// first exit from it.
#pragma once

#include <span>
#include <vector>

#include "approximation/exit_law.hpp"
#include "approximation/value_table.hpp"
#include "budget.hpp"
#include "chain/state_table.hpp"

namespace zerovar::detail {

/// All by state. An entry is zero just where no path gets.
struct PhaseFlow {
  std::vector<double> entry;  // The probability of beginning the phase there.
  std::vector<double> time;   // The expected time there, if inside.
  std::vector<double> exits;  // The probability of leaving the table by a jump to there.
  bool may_shrink = false;    // As in Horizon.
};

struct Flow {
  std::vector<PhaseFlow> phases;
  ExitSplit split{.flow = 0};
  double magnitude = 0;  // What `collected` would be with every reward taken as positive.
  double tail = 0;       // The mass that a horizon was allowed to lose.
  double lost = 0;       // The most that they did lose, together.

  double stepping_work = 0;  // That the horizons took.

  /// The probability of leaving the table for each state, in any phase.
  std::vector<double> exits;
};

/// Follows the distribution `start` through the phases, of which the values are not read. Throws
/// Divergence with a state of the table.
Flow follow(const StateTable& table, std::span<const ValueTable> phases,
            const std::vector<double>& start, Budget& budget);
/// The same from state 0.
Flow follow(const StateTable& table, std::span<const ValueTable> phases, Budget& budget);

}  // namespace zerovar::detail
