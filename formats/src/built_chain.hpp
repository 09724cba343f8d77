// What each reader of chains makes, and the checks that they share.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "chain/chain.hpp"
#include "prism/reward_structure.hpp"

namespace zerovar::detail {

struct BuiltChain {
  Chain chain;
  std::vector<std::string> action_labels;  // Sorted. Some may be of actions that never fire.
  std::size_t commands;                    // After renaming, whether or not they can fire.
  /// Holds in the absorbing states that were given a loop, which is not to count as a jump.
  Expression is_at_rest = 0;
  /// Those that the format implies, where it has no rewards...endrewards.
  std::vector<RewardStructure> rewards{};
};

// Each throws InputError if its limit is passed.
void check_variable_count(std::size_t count, const Place& place);
void check_command_count(std::size_t count, const Place& place);

/// Sets the start. Throws InputError at `place` if that is outside the variable's range.
void start_at(Variable& variable, double start, const Place& place);

}  // namespace zerovar::detail
