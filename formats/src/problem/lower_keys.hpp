// From the keys of a question to a total or a long-run average.
#pragma once

#include <memory>

#include "prism/scope.hpp"
#include "problem_data.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// The question's name, text and place are the caller's to fill in. The problem has a chain of its
/// own if it counts steps or discounts by where they arrive. Where `is_at_rest` holds, the chain's
/// jump is none of the model's.
ProblemData lower_keys(const TreeValue& keys, std::shared_ptr<const Chain> chain,
                       const Expression& is_at_rest, Scope& scope);

/// The same for a diffusion.
ProblemData lower_keys(const TreeValue& keys, std::shared_ptr<const Diffusion> diffusion,
                       Scope& scope);

/// The same for a walk. It is refused if the answer is infinite.
ProblemData lower_keys(const TreeValue& keys, std::shared_ptr<const Walk> walk, Scope& scope);

/// Adds `approximation` and `control_when` to a problem that came from a PRISM property.
ProblemData with_advice(ProblemData problem, const TreeValue& keys, Scope& scope);

}  // namespace zerovar::detail
