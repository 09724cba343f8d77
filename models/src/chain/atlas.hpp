#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "approximation/value_table.hpp"
#include "chain/state_table.hpp"

namespace zerovar::detail {

/// A chain and a question written out state by state, with nothing solved.
struct Atlas {
  /// It may have grown since. The states that the phases do not cover are outside.
  std::shared_ptr<const StateTable> table;
  /// The roles, pay, discounts and regions in each phase. States are final only where it ends.
  std::vector<ValueTable> phases;
  /// In the long run: a state to which paths keep returning.
  std::optional<StateId> home;
  /// The probability that a path, or in the long run a cycle, leaves the atlas.
  double leak;
};

}  // namespace zerovar::detail
