// Which variables an expression reads, and putting other expressions in their place.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "expression/expression.hpp"

namespace zerovar::detail {

/// The expression and all its parts, each once.
std::vector<Expression> parts_of(const Expression& expression);

std::set<std::size_t> variables_read(const Expression& expression);

/// Replaces the variables of the given numbers, all at once.
Expression substitute(const Expression& expression,
                      const std::map<std::size_t, Expression>& values);

/// The same for several, which go on sharing their common parts.
std::vector<Expression> substitute_all(std::span<const Expression> expressions,
                                       const std::map<std::size_t, Expression>& values);

/// A formula for each variable, by its number.
using Point = std::vector<Expression>;
std::vector<Expression> values_at(std::span<const Expression> expressions, const Point& point);
Expression value_at(const Expression& expression, const Point& point);

/// Passes each part through `change`, from the leaves up.
Expression rebuild(const Expression& expression,
                   const std::function<Expression(const Expression&)>& change);

/// Replaces each part for which `replacement` gives an expression, without looking inside it.
Expression replace_parts(
    const Expression& expression,
    const std::function<std::optional<Expression>(const Expression&)>& replacement);

}  // namespace zerovar::detail
