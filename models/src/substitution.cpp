#include "substitution.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace zerovar::detail {
namespace {

template <class Replacement>
Expression replace(const Expression& expression, const Replacement& replacement,
                   std::unordered_map<const void*, Expression>& known) {
  if (expression.is_constant()) return expression;
  if (const auto found = known.find(expression.id()); found != known.end()) return found->second;
  if (const auto whole = replacement(expression)) return known[expression.id()] = *whole;
  std::vector<Expression> operands;
  operands.reserve(expression.operands().size());
  for (const Expression& operand : expression.operands())
    operands.push_back(replace(operand, replacement, known));
  Expression result = expression;
  if (!std::ranges::equal(operands, expression.operands(), {}, &Expression::id, &Expression::id)) {
    result = expression.op() == Op::lookup
                 ? Expression::lookup(expression.array(), operands[0])
                 : Expression::apply(expression.op(), std::move(operands));
  }
  known.emplace(expression.id(), result);
  return result;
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
  return replace_parts(expression, [&](const Expression& part) -> std::optional<Expression> {
    if (part.op() != Op::variable) return std::nullopt;
    const auto found = values.find(part.index());
    return found == values.end() ? part : found->second;
  });
}

Expression replace_parts(
    const Expression& expression,
    const std::function<std::optional<Expression>(const Expression&)>& replacement) {
  std::unordered_map<const void*, Expression> known;
  return replace(expression, replacement, known);
}

}  // namespace zerovar::detail
