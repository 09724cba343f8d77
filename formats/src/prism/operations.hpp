// The meaning and the types of PRISM's operators and functions.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "prism/lexer.hpp"
#include "prism/typed_expression.hpp"

namespace zerovar::detail {

/// "min", "floor" and the like.
const std::vector<std::string>& function_names(Dialect dialect);

/// Applies a function, or an operator by its symbol ("?" for the conditional). Throws InputError if
/// the operands do not suit it. `place` is that of the whole.
Typed apply_operation(std::string_view name, std::span<const Typed> operands, const Place& place,
                      Dialect dialect = Dialect::prism);

}  // namespace zerovar::detail
