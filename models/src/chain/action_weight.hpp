// How often an action fires, summed over all its commands and branches.
#pragma once

#include <span>

#include "chain/weight_table.hpp"

namespace zerovar::detail {

/// Given the action's `tables`, it is a quicker formula that holds only in the variables' ranges.
Expression action_weight(const Action& action, const WeightTables& tables = {});

/// The reward expected per unit of time (or per step) when a firing of action i pays `rewards[i]`,
/// read in the state that it leaves. Paying this in place of the firings changes no expectation.
Expression expected_transition_reward(const Chain& chain, std::span<const Expression> rewards);

}  // namespace zerovar::detail
