// Which variables an expression reads, and putting other expressions in their place.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "expression.hpp"

namespace zerovar::detail {

/// The expression and all its parts, each once.
std::vector<Expression> parts_of(const Expression& expression);

std::set<std::size_t> variables_read(const Expression& expression);

/// Replaces the variables of the given numbers, all at once.
Expression substitute(const Expression& expression,
                      const std::map<std::size_t, Expression>& values);

/// Replaces each part for which `replacement` gives an expression, without looking inside it.
Expression replace_parts(
    const Expression& expression,
    const std::function<std::optional<Expression>(const Expression&)>& replacement);

}  // namespace zerovar::detail
