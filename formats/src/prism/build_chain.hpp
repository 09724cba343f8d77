// From the modules of a PRISM model to a Chain.
#pragma once

#include "built_chain.hpp"
#include "prism/model_syntax.hpp"
#include "prism/scope.hpp"

namespace zerovar::detail {

/// `scope` holds the model's definitions, and gains its variables: the globals, then those of each
/// module in turn. Rates, probabilities and updates are left to be checked in the states reached.
BuiltChain build_chain(const ModelSyntax& model, Scope& scope);

}  // namespace zerovar::detail
