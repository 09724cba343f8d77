#pragma once

#include <span>
#include <vector>

#include "approximation/value_table.hpp"
#include "chain/row_table.hpp"
#include "linear/horizon.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// The inside of a table as a matrix, discounts included, and the way between its indices and the
/// table's states.
struct Region {
  /// Only the share `leak` of the jumps to the outside is kept. The rest change nothing.
  Region(const RowTable& table, const ValueTable& phase, double leak = 1);

  /// The entries of a function of the table's states that belong to the inside.
  [[nodiscard]] Vector gather(std::span<const double> by_state) const;
  [[nodiscard]] SteppedChain stepped(const TimeGrid& grid) const;

  std::vector<StateId> states;   // By index.
  std::vector<StateId> columns;  // The index of each state that is inside.
  TransientChain chain;
  Vector loops;        // The rates of jumps that change nothing.
  Vector holding;      // The mean time to the next jump.
  Range growth{0, 0};  // Of the discounts.
};

/// Per unit of time in each state: its running reward, and `value` of wherever it jumps to.
template <class Value>
Vector reward_with_jumps(const RowTable& table, const Region& region, const ValueTable& phase,
                         Value value) {
  Vector reward = region.gather(phase.pay);
  for (Eigen::Index i = 0; i < reward.size(); ++i) {
    const Row row = table.row(region.states[i]);
    const double factor = phase.discount(region.states[i]).factor;
    for (std::size_t jump = 0; jump < row.targets.size(); ++jump) {
      reward[i] += factor * row.rates[jump] * value(row.targets[jump]);
    }
  }
  return reward;
}

/// The same, when only final states have a value.
inline Vector reward_inside(const RowTable& table, const Region& region, const ValueTable& phase) {
  return reward_with_jumps(table, region, phase, [&](StateId target) {
    return phase.roles[target] == Role::final ? phase.pay[target] : 0;
  });
}

}  // namespace zerovar::detail
