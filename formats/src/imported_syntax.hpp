// Expressions of the formats that give them as trees, SBML and JANI. They become syntax of the
// extended dialect, so that one Scope resolves them and the questions alike.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prism/expression_syntax.hpp"
#include "prism/typed_expression.hpp"

namespace zerovar::detail {

Syntax number_syntax(double value, const Place& place);
Syntax truth_syntax(bool value, const Place& place);
Syntax name_syntax(const Name& name);
Syntax call_syntax(const Name& function, std::vector<Syntax> arguments);

/// A circular or hyperbolic function by its usual name, such as "sec" or "atanh". Nothing for
/// another name, or for the inverse of a circular function.
std::optional<Syntax> trigonometric_syntax(std::string_view name, Syntax argument);

/// Much as PRISM would write it, for people to read.
std::string syntax_text(const Syntax& syntax);

/// For a variable of the state. What is within rounding of a whole number becomes that; a constant
/// that is not is an error, and any other such value is NaN. `role` names it for errors.
Expression use_whole(const Typed& value, std::string_view role);
/// The same for a value that may not depend on the state.
double use_whole_constant(const Typed& value, std::string_view role);

}  // namespace zerovar::detail
