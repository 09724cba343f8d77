#include "expression/derivative.hpp"

#include "expression/substitution.hpp"

namespace zerovar::detail {

Expression Derivatives::of(const Expression& expression, std::size_t variable) {
  if (expression.operands().empty()) return expression.is_variable(variable) ? 1 : 0;
  const std::pair key{expression.id(), variable};
  if (const auto found = known_.find(key); found != known_.end()) return found->second.second;
  return known_.try_emplace(key, expression, derive(expression, variable)).first->second.second;
}

Expression Derivatives::derive(const Expression& expression, std::size_t variable) {
  if (expression.op() == Op::lookup) return 0;
  const auto parts = expression.operands();
  const Expression& a = parts.front();
  const Expression& b = parts.back();
  const Expression da = of(a, variable);
  const Expression db = of(b, variable);
  if (parts.size() < 3 && da.is(0) && db.is(0)) return 0;
  switch (expression.op()) {
    case Op::log:
    case Op::quick_log:
      return da / a;
    case Op::exp:
    case Op::quick_exp:
      return da * expression;
    case Op::sqrt:
      // Where a maximum holds the operand at 0, the root is flat.
      return select(equal(da, 0), 0, 0.5 * da / expression);
    case Op::sin:
      return da * Expression::apply(Op::cos, {a});
    case Op::cos:
      return -(da * Expression::apply(Op::sin, {a}));
    case Op::positive_part:
      return select(less(0, a), da, 0);
    case Op::add:
      return da + db;
    case Op::subtract:
      return da - db;
    case Op::multiply:
      return add_product(add_product(0, da, b), a, db);
    case Op::divide:
      return add_product(da, -expression, db) / b;
    case Op::power:
      return add_product(add_product(0, da, b * Expression::apply(Op::power, {a, b - 1})), db,
                         expression * quick_log(a));
    case Op::modulo:
      return add_product(da, -Expression::apply(Op::floor, {a / b}), db);
    case Op::minimum:
      return select(less_equal(a, b), da, db);
    case Op::maximum:
      return select(less_equal(b, a), da, db);
    case Op::select:
      return select(a, of(parts[1], variable), db);
    case Op::add_product:
      return add_product(add_product(da, of(parts[1], variable), b), parts[1], db);
    default:
      return 0;
  }
}

std::vector<Expression> gradient_of(const Expression& expression, std::size_t variables) {
  Derivatives derivatives;
  std::vector<Expression> slopes;
  slopes.reserve(variables);
  for (std::size_t i = 0; i < variables; ++i) slopes.push_back(derivatives.of(expression, i));
  return slopes;
}

bool is_abrupt(Op op) {
  switch (op) {
    case Op::floor:
    case Op::ceil:
    case Op::lookup:
    case Op::positive_part:
    case Op::modulo:
    case Op::minimum:
    case Op::maximum:
    case Op::equal:
    case Op::not_equal:
    case Op::less:
    case Op::less_equal:
      return true;
    default:
      return false;
  }
}

std::vector<Expression> switches_in(const Expression& expression) {
  std::vector<Expression> switches;
  for (const Expression& part : parts_of(expression)) {
    if (!is_abrupt(part.op())) continue;
    const auto operands = part.operands();
    if (part.op() == Op::modulo) {
      switches.push_back(Expression::apply(Op::floor, {operands[0] / operands[1]}));
    } else if (part.op() == Op::minimum || part.op() == Op::maximum) {
      switches.push_back(less(operands[0], operands[1]));
    } else {
      switches.push_back(part.op() == Op::positive_part ? less(0, operands[0]) : part);
    }
  }
  return switches;
}

}  // namespace zerovar::detail
