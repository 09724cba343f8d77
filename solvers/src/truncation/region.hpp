#pragma once

#include <span>
#include <vector>

#include "linear/horizon.hpp"
#include "linear/transient_chain.hpp"
#include "state_table.hpp"
#include "value_table.hpp"

namespace zerovar::detail {

/// The inside of a table as a matrix, and the way between its indices and the table's states.
struct Region {
  /// Only the share `leak` of the jumps to the outside is kept. The rest change nothing.
  Region(const StateTable& table, std::span<const Role> roles, double leak = 1);

  /// The entries of a function of the table's states that belong to the inside.
  [[nodiscard]] Vector gather(std::span<const double> by_state) const;
  [[nodiscard]] SteppedChain stepped(const TimeGrid& grid) const;

  std::vector<StateId> states;   // By index.
  std::vector<StateId> columns;  // The index of each state that is inside.
  TransientChain chain;
  Vector loops;  // The rates of jumps that change nothing.
};

}  // namespace zerovar::detail
