// The measure 'passage-time'.
#pragma once

#include <cstddef>
#include <memory>

#include "problem/toml_value.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

/// Without its chain. The scope holds this many variables.
PassageTime read_passage(const TomlValue& keys, std::size_t variables, Scope& scope);

/// The passage, and the simplest total that has its answer.
ProblemData lower_passage(const TomlValue& keys, std::shared_ptr<const Chain> chain,
                          const Expression& is_at_rest, Scope& scope);

}  // namespace zerovar::detail
