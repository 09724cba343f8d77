// From the modules of a PRISM model to a Chain.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "chain.hpp"
#include "prism/model_syntax.hpp"
#include "prism/scope.hpp"

namespace zerovar::detail {

struct BuiltChain {
  Chain chain;
  std::vector<std::string> action_labels;  // Sorted. Some may be of actions that never fire.
  std::size_t commands;                    // After renaming, whether or not they can fire.
  /// Holds in the absorbing states that were given a loop, which is not to count as a jump.
  Expression is_at_rest = 0;
};

/// `scope` holds the model's definitions, and gains its variables: the globals, then those of each
/// module in turn. Rates, probabilities and updates are left to be checked in the states reached.
BuiltChain build_chain(const ModelSyntax& model, Scope& scope);

}  // namespace zerovar::detail
