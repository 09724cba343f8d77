#include "expression/expression.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>
#include <unordered_map>
#include <utility>

namespace zerovar::detail {

struct Expression::Node {
  Op op = Op::constant;
  double value = 0;
  std::size_t index = 0;
  std::size_t depth = 0;
  std::vector<Expression> operands{};
  std::shared_ptr<const LookupArray> array{};
};

namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

std::optional<Expression> simplify_select(const Expression& condition, const Expression& then,
                                          const Expression& otherwise) {
  if (condition.is_constant()) return condition.is(0) ? otherwise : then;
  if (otherwise.is_constant() && then.is(otherwise.value())) return otherwise;
  if (otherwise.is(0) && then.is(1)) return condition;
  return std::nullopt;
}

/// The identities that hold for every operand, infinities and NaN included (so not 0 * x = 0).
std::optional<Expression> simplify(Op op, const std::vector<Expression>& operands) {
  const Expression& first = operands.front();
  const Expression& last = operands.back();
  const auto without_last = [&](double neutral) {
    return last.is(neutral) ? std::optional{first} : std::nullopt;
  };
  const auto without = [&](double neutral) {
    return first.is(neutral) ? std::optional{last} : without_last(neutral);
  };
  switch (op) {
    case Op::add:
      return without(0);
    case Op::multiply:
      return without(1);
    case Op::subtract:
      return without_last(0);
    case Op::divide:
      return without_last(1);
    case Op::power:
      return last.is(2) ? first * first : without_last(1);
    case Op::logical_and:
      return first.is(0) || last.is(0) ? Expression{0} : without(1);
    case Op::logical_or:
      return first.is(1) || last.is(1) ? Expression{1} : without(0);
    case Op::logical_not:
      return first.op() == Op::logical_not ? std::optional{first.operands()[0]} : std::nullopt;
    case Op::select:
      return simplify_select(first, operands[1], last);
    default:
      return std::nullopt;
  }
}

double modulo(double dividend, double divisor) {
  if (!(divisor > 0)) return kNan;
  const double remainder = std::fmod(dividend, divisor);
  return remainder < 0 ? remainder + divisor : remainder;
}

double evaluate(const Expression& expression, std::span<const double> state,
                std::unordered_map<const void*, double>& known) {
  if (expression.is_constant()) return expression.value();
  if (expression.op() == Op::variable) return state[expression.index()];
  if (const auto found = known.find(expression.id()); found != known.end()) return found->second;
  std::array<double, 3> values{};
  std::ranges::transform(expression.operands(), values.begin(), [&](const Expression& operand) {
    return evaluate(operand, state, known);
  });
  if (expression.op() == Op::lookup)
    return known[expression.id()] = expression.array()->at(values[0]);
  return known[expression.id()] = compute(expression.op(), values);
}

Expression reduce(Op op, std::span<const Expression> items, double neutral) {
  if (items.empty()) return neutral;
  if (items.size() == 1) return items.front();
  const std::size_t half = items.size() / 2;
  return Expression::apply(
      op, {reduce(op, items.first(half), neutral), reduce(op, items.subspan(half), neutral)});
}

}  // namespace

LookupArray::LookupArray(std::vector<double> values)
    : values_(std::move(values)),
      last_index_(static_cast<double>(values_.size() - 1)),
      least_(std::ranges::min(values_)),
      greatest_(std::ranges::max(values_)) {}

Expression::Expression(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}

Expression::Expression(double value) : Expression(Node{.value = value}) {}

Expression Expression::variable(std::size_t index) {
  return Expression{Node{.op = Op::variable, .index = index}};
}

Expression Expression::apply(Op op, std::vector<Expression> operands) {
  if (std::ranges::all_of(operands, &Expression::is_constant)) {
    std::array<double, 3> values{};
    std::ranges::transform(operands, values.begin(), &Expression::value);
    return compute(op, values);
  }
  if (const auto simpler = simplify(op, operands)) return *simpler;
  const std::size_t depth = 1 + std::ranges::max(operands, {}, &Expression::depth).depth();
  return Expression{Node{.op = op, .depth = depth, .operands = std::move(operands)}};
}

Expression Expression::lookup(std::shared_ptr<const LookupArray> array, const Expression& index) {
  if (index.is_constant()) return array->at(index.value());
  return Expression{Node{.op = Op::lookup,
                         .depth = 1 + index.depth(),
                         .operands = {index},
                         .array = std::move(array)}};
}

Op Expression::op() const { return node_->op; }
std::span<const Expression> Expression::operands() const { return node_->operands; }
double Expression::value() const { return node_->value; }
std::size_t Expression::index() const { return node_->index; }
std::size_t Expression::depth() const { return node_->depth; }
const std::shared_ptr<const LookupArray>& Expression::array() const { return node_->array; }

double compute(Op op, const std::array<double, 3>& operands) {
  const auto [a, b, c] = operands;
  const auto truth = [](bool holds) { return holds ? 1.0 : 0.0; };
  // clang-format off
  switch (op) {
    case Op::floor:         return std::floor(a) + 0.0;  // An integer has no negative zero.
    case Op::ceil:          return std::ceil(a) + 0.0;
    case Op::log:
    case Op::quick_log:     return std::log(a);
    case Op::exp:
    case Op::quick_exp:     return std::exp(a);
    case Op::sqrt:          return std::sqrt(a);
    case Op::sin:           return std::sin(a);
    case Op::cos:           return std::cos(a);
    case Op::positive_part: return std::max(a, 0.0);
    case Op::logical_not:   return 1 - a;
    case Op::add:           return a + b;
    case Op::subtract:      return a - b;
    case Op::multiply:      return a * b;
    case Op::divide:        return a / b;
    case Op::power:         return std::pow(a, b);
    case Op::modulo:        return modulo(a, b);
    case Op::minimum:       return std::isunordered(a, b) ? kNan : std::min(a, b);
    case Op::maximum:       return std::isunordered(a, b) ? kNan : std::max(a, b);
    case Op::equal:         return truth(a == b);
    case Op::not_equal:     return truth(a != b);
    case Op::less:          return truth(a < b);
    case Op::less_equal:    return truth(a <= b);
    case Op::logical_and:   return truth(a != 0 && b != 0);
    case Op::logical_or:    return truth(a != 0 || b != 0);
    case Op::select:        return a != 0 ? b : c;
    case Op::add_product:   return a + b * c;
    case Op::lookup:
    case Op::constant:
    case Op::variable:      break;
  }
  // clang-format on
  throw std::logic_error("this is no operation on numbers alone");
}

double evaluate(const Expression& expression, std::span<const double> state) {
  std::unordered_map<const void*, double> known;
  return evaluate(expression, state, known);
}

std::vector<Expression> flatten(const Expression& expression, Op op, std::size_t longest) {
  std::vector<Expression> parts{expression};
  for (std::size_t i = 0; i < parts.size() && parts.size() < longest;) {
    const Expression part = parts[i];
    if (part.op() != op) {
      ++i;
      continue;
    }
    parts[i] = part.operands()[0];
    parts.insert(parts.begin() + static_cast<std::ptrdiff_t>(i) + 1, part.operands()[1]);
  }
  return parts;
}

Expression operator+(const Expression& left, const Expression& right) {
  return Expression::apply(Op::add, {left, right});
}
Expression operator-(const Expression& left, const Expression& right) {
  return Expression::apply(Op::subtract, {left, right});
}
Expression operator*(const Expression& left, const Expression& right) {
  return Expression::apply(Op::multiply, {left, right});
}
Expression operator/(const Expression& left, const Expression& right) {
  return Expression::apply(Op::divide, {left, right});
}
Expression operator-(const Expression& operand) { return 0 - operand; }

Expression operator!(const Expression& operand) {
  return Expression::apply(Op::logical_not, {operand});
}
Expression operator&(const Expression& left, const Expression& right) {
  return Expression::apply(Op::logical_and, {left, right});
}
Expression operator|(const Expression& left, const Expression& right) {
  return Expression::apply(Op::logical_or, {left, right});
}
Expression select(const Expression& condition, const Expression& then,
                  const Expression& otherwise) {
  return Expression::apply(Op::select, {condition, then, otherwise});
}

Expression equal(const Expression& left, const Expression& right) {
  return Expression::apply(Op::equal, {left, right});
}
Expression not_equal(const Expression& left, const Expression& right) {
  return Expression::apply(Op::not_equal, {left, right});
}
Expression less(const Expression& left, const Expression& right) {
  return Expression::apply(Op::less, {left, right});
}
Expression less_equal(const Expression& left, const Expression& right) {
  return Expression::apply(Op::less_equal, {left, right});
}
Expression minimum(const Expression& left, const Expression& right) {
  return Expression::apply(Op::minimum, {left, right});
}
Expression maximum(const Expression& left, const Expression& right) {
  return Expression::apply(Op::maximum, {left, right});
}

Expression square_root(const Expression& operand) { return Expression::apply(Op::sqrt, {operand}); }
Expression quick_exp(const Expression& operand) {
  return Expression::apply(Op::quick_exp, {operand});
}
Expression quick_log(const Expression& operand) {
  return Expression::apply(Op::quick_log, {operand});
}
Expression absolute(const Expression& operand) { return maximum(operand, -operand); }

Expression clamp(const Expression& value, double low, double high) {
  const Expression above = std::isinf(low) ? value : maximum(value, low);
  return std::isinf(high) ? above : minimum(above, high);
}

Expression add_product(const Expression& a, const Expression& b, const Expression& c) {
  if (b.is(0) || c.is(0)) return a;
  if (c.is_constant() && !b.is_constant()) return add_product(a, c, b);
  const bool is_simpler = a.is(0) || b.is(1) || c.is(1) || (b.is_constant() && c.is_constant());
  return is_simpler ? a + b * c : Expression::apply(Op::add_product, {a, b, c});
}

Expression dot(std::span<const Expression> a, std::span<const Expression> b) {
  Expression total = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
    total = add_product(total, a[i], b[i]);
  return total;
}

Expression sum(std::span<const Expression> terms) { return reduce(Op::add, terms, 0); }
Expression product(std::span<const Expression> factors) { return reduce(Op::multiply, factors, 1); }
Expression all_of(std::span<const Expression> conditions) {
  return reduce(Op::logical_and, conditions, 1);
}
Expression any_of(std::span<const Expression> conditions) {
  return reduce(Op::logical_or, conditions, 0);
}

}  // namespace zerovar::detail
