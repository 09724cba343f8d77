// rewards...endrewards, as expressions in the state.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "chain/chain.hpp"
#include "prism/model_syntax.hpp"
#include "prism/scope.hpp"

namespace zerovar::detail {

struct RewardStructure {
  struct Item {
    std::optional<std::string> action;  // A state reward has none.
    Typed reward;                       // 0 where the item's guard fails.
  };

  std::string name;  // With its quotes; "" if it has none.
  std::vector<Item> items;
  /// A further reward of jumps, as expected per unit of time or per step. It is found on demand.
  std::function<Expression()> of_jumps{};
};

/// Checks names and types. An unset constant matters only once a property asks for the structure.
/// `action_labels` is sorted.
std::vector<RewardStructure> resolve_rewards(std::span<const RewardsSyntax> structures,
                                             std::span<const std::string> action_labels,
                                             Scope& scope);

Expression state_reward(const RewardStructure& structure);

/// The state reward plus the transition reward expected per unit of time, or per step.
Expression running_reward(const RewardStructure& structure, const Chain& chain);

}  // namespace zerovar::detail
