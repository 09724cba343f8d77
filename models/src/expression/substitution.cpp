#include "expression/substitution.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace zerovar::detail {
namespace {

using KnownParts = std::unordered_map<const void*, Expression>;

/// The same operation on what `change` makes of its operands.
template <class Change>
Expression with_operands(const Expression& expression, const Change& change) {
  std::vector<Expression> operands;
  operands.reserve(expression.operands().size());
  for (const Expression& operand : expression.operands()) operands.push_back(change(operand));
  if (std::ranges::equal(operands, expression.operands(), {}, &Expression::id, &Expression::id))
    return expression;
  return expression.op() == Op::lookup ? Expression::lookup(expression.array(), operands[0])
                                       : Expression::apply(expression.op(), std::move(operands));
}

template <class Replacement>
Expression replace(const Expression& expression, const Replacement& replacement,
                   KnownParts& known) {
  if (expression.is_constant()) return expression;
  if (const auto found = known.find(expression.id()); found != known.end()) return found->second;
  const auto whole = replacement(expression);
  const auto inside = [&](const Expression& part) { return replace(part, replacement, known); };
  return known.emplace(expression.id(), whole ? *whole : with_operands(expression, inside))
      .first->second;
}

template <class Change>
Expression rebuild(const Expression& expression, const Change& change, KnownParts& known) {
  if (const auto found = known.find(expression.id()); found != known.end()) return found->second;
  const auto inside = [&](const Expression& part) { return rebuild(part, change, known); };
  return known.emplace(expression.id(), change(with_operands(expression, inside))).first->second;
}

}  // namespace

std::vector<Expression> parts_of(const Expression& expression) {
  std::vector<Expression> parts{expression};
  std::unordered_set<const void*> seen;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (const Expression& operand : parts[i].operands()) {
      if (seen.insert(operand.id()).second) parts.push_back(operand);
    }
  }
  return parts;
}

std::set<std::size_t> variables_read(const Expression& expression) {
  std::set<std::size_t> variables;
  for (const Expression& part : parts_of(expression)) {
    if (part.op() == Op::variable) variables.insert(part.index());
  }
  return variables;
}

Expression substitute(const Expression& expression,
                      const std::map<std::size_t, Expression>& values) {
  return substitute_all({&expression, 1}, values).front();
}

std::vector<Expression> substitute_all(std::span<const Expression> expressions,
                                       const std::map<std::size_t, Expression>& values) {
  const auto value_of = [&](const Expression& part) -> std::optional<Expression> {
    if (part.op() != Op::variable) return std::nullopt;
    const auto found = values.find(part.index());
    return found == values.end() ? part : found->second;
  };
  KnownParts known;
  std::vector<Expression> results;
  results.reserve(expressions.size());
  for (const Expression& expression : expressions)
    results.push_back(replace(expression, value_of, known));
  return results;
}

std::vector<Expression> values_at(std::span<const Expression> expressions, const Point& point) {
  std::map<std::size_t, Expression> values;
  for (const Expression& value : point) values.emplace(values.size(), value);
  return substitute_all(expressions, values);
}

Expression value_at(const Expression& expression, const Point& point) {
  return values_at({&expression, 1}, point).front();
}

Expression rebuild(const Expression& expression,
                   const std::function<Expression(const Expression&)>& change) {
  KnownParts known;
  return rebuild(expression, change, known);
}

Expression replace_parts(
    const Expression& expression,
    const std::function<std::optional<Expression>(const Expression&)>& replacement) {
  KnownParts known;
  return replace(expression, replacement, known);
}

}  // namespace zerovar::detail
