// The measure 'passage-time'.
#pragma once

#include <cstddef>
#include <memory>

#include "problem_data.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// Without its chain. The scope holds this many variables.
PassageTime read_passage(const TreeValue& keys, std::size_t variables, Scope& scope);

/// The passage, and the simplest total that has its answer.
ProblemData lower_passage(const TreeValue& keys, std::shared_ptr<const Chain> chain,
                          const Expression& is_at_rest, Scope& scope);

}  // namespace zerovar::detail
