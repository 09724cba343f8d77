#pragma once

#include "prism/scope.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// `locals` gives the names under which the scope knows an automaton's variables and functions.
/// Throws InputError if it is malformed, or has an operator that is not supported.
Syntax jani_expression(const TreeValue& value, const Renaming& locals = {});

/// The operator of an expression, or "" for a name or a number.
std::string_view operator_of(const TreeValue& value);

/// The name under which the scope knows a function, which may also be that of a variable.
Name function_name(const Name& name);

}  // namespace zerovar::detail
