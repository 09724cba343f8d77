#include "prism/operations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>

#include "chain/chain.hpp"

namespace zerovar::detail {
namespace {

using Operands = std::span<const Typed>;
using Values = std::span<const Expression>;

/// The types that an operation takes and gives.
enum class Signature : std::uint8_t {
  logic,       // Bools to a bool.
  equality,    // Two bools or two numbers to a bool.
  comparison,  // Numbers to a bool.
  arithmetic,  // Ints to an int, other numbers to a double.
  real,        // Numbers to a double.
  rounding,    // A number to an int.
  integer,     // Ints to an int.
  choice,      // A bool, then two bools or two numbers.
};

constexpr std::size_t kTwoOrMore = 0;

struct Operation {
  std::string_view name;
  std::size_t arity;
  Signature signature;
  Expression (*build)(Values);
  Dialect dialect = Dialect::prism;  // The least that has it.
};

template <Op kOp>
Expression direct(Values x) {
  return Expression::apply(kOp, {x.begin(), x.end()});
}

template <Op kOp>
Expression balanced(Values x) {
  if (x.size() == 1) return x[0];
  const std::size_t half = x.size() / 2;
  return Expression::apply(kOp, {balanced<kOp>(x.first(half)), balanced<kOp>(x.subspan(half))});
}

Expression round_half_up(Values x) { return Expression::apply(Op::floor, {x[0] + 0.5}); }

/// The 0 changes no value, but shows the sign to interval arithmetic.
Expression absolute_value(Values x) { return maximum(maximum(x[0], -x[0]), 0); }

Expression exp_of(const Expression& x) { return Expression::apply(Op::exp, {x}); }
Expression log_of(const Expression& x) { return Expression::apply(Op::log, {x}); }

Expression log_to_base(Values x) { return log_of(x[0]) / log_of(x[1]); }

Expression power_of(const Expression& base, const Expression& exponent) {
  return Expression::apply(Op::power, {base, exponent});
}

// These two are exact where the result is whole, so that rounding it does no harm.

Expression logarithm(Values x) {
  const Expression rough = log_to_base(x);
  const Expression whole = round_half_up({&rough, 1});
  return select(equal(power_of(x[1], whole), x[0]), whole, rough);
}

Expression root(Values x) {
  const Expression is_odd = equal(Expression::apply(Op::modulo, {x[1], 2}), 1);
  const Expression sign = select(is_odd & less(x[0], 0), -1, 1);
  const Expression rough = sign * power_of(sign * x[0], 1 / x[1]);
  const Expression whole = round_half_up({&rough, 1});
  return select(equal(power_of(whole, x[1]), x[0]), whole, rough);
}

Expression inverse_sinh(Values x) {
  const Expression size = log_of(absolute(x[0]) + square_root(x[0] * x[0] + 1));
  return select(less(x[0], 0), -size, size);
}

Expression toward_zero(const Expression& x) {
  return select(less(x, 0), Expression::apply(Op::ceil, {x}), Expression::apply(Op::floor, {x}));
}

Expression factorial(Values x) {
  constexpr std::size_t kLargest = 171;  // Its factorial is the first that is infinite.
  std::vector<double> values{1};
  while (values.size() <= kLargest)
    values.push_back(values.back() * static_cast<double>(values.size()));
  const Expression is_whole = equal(Expression::apply(Op::floor, {maximum(x[0], 0)}), x[0]);
  return select(is_whole,
                Expression::lookup(std::make_shared<const LookupArray>(std::move(values)), x[0]),
                std::numeric_limits<double>::quiet_NaN());
}

// clang-format off
constexpr auto kOperations = std::to_array<Operation>({
    {"?",     3,          Signature::choice,     direct<Op::select>},
    {"=>",    2,          Signature::logic,      [](Values x) { return (!x[0]) | x[1]; }},
    {"<=>",   2,          Signature::logic,      direct<Op::equal>},
    {"|",     2,          Signature::logic,      direct<Op::logical_or>},
    {"&",     2,          Signature::logic,      direct<Op::logical_and>},
    {"!",     1,          Signature::logic,      direct<Op::logical_not>},
    {"=",     2,          Signature::equality,   direct<Op::equal>},
    {"!=",    2,          Signature::equality,   direct<Op::not_equal>},
    {"<",     2,          Signature::comparison, direct<Op::less>},
    {"<=",    2,          Signature::comparison, direct<Op::less_equal>},
    {">",     2,          Signature::comparison, [](Values x) { return less(x[1], x[0]); }},
    {">=",    2,          Signature::comparison, [](Values x) { return less_equal(x[1], x[0]); }},
    {"+",     2,          Signature::arithmetic, direct<Op::add>},
    {"-",     2,          Signature::arithmetic, direct<Op::subtract>},
    {"-",     1,          Signature::arithmetic, [](Values x) { return -x[0]; }},
    {"*",     2,          Signature::arithmetic, direct<Op::multiply>},
    {"/",     2,          Signature::real,       direct<Op::divide>},
    {"^",     2,          Signature::arithmetic, direct<Op::power>},
    {"pow",   2,          Signature::arithmetic, direct<Op::power>},
    {"min",   kTwoOrMore, Signature::arithmetic, balanced<Op::minimum>},
    {"max",   kTwoOrMore, Signature::arithmetic, balanced<Op::maximum>},
    {"floor", 1,          Signature::rounding,   direct<Op::floor>},
    {"ceil",  1,          Signature::rounding,   direct<Op::ceil>},
    {"round", 1,          Signature::rounding,   round_half_up},
    {"mod",   2,          Signature::integer,    direct<Op::modulo>},
    {"log",   2,          Signature::real,       log_to_base},
    {"log",   1,          Signature::real,       direct<Op::log>,  Dialect::extended},
    {"exp",   1,          Signature::real,       direct<Op::exp>,  Dialect::extended},
    {"sqrt",  1,          Signature::real,       direct<Op::sqrt>, Dialect::extended},
    {"sin",   1,          Signature::real,       direct<Op::sin>,  Dialect::extended},
    {"cos",   1,          Signature::real,       direct<Op::cos>,  Dialect::extended},
    {"abs",   1,          Signature::real,       absolute_value,   Dialect::extended},
});

/// What SBML and JANI have beyond those. No text spells them.
constexpr auto kImportedOperations = std::to_array<Operation>({
    {"sum",       kTwoOrMore, Signature::real,  balanced<Op::add>},
    {"product",   kTwoOrMore, Signature::real,  balanced<Op::multiply>},
    {"all",       kTwoOrMore, Signature::logic, balanced<Op::logical_and>},
    {"any",       kTwoOrMore, Signature::logic, balanced<Op::logical_or>},
    {"xor",       kTwoOrMore, Signature::logic, balanced<Op::not_equal>},
    {"sign",      1, Signature::real, [](Values x) { return less(0, x[0]) - less(x[0], 0); }},
    {"trunc",     1, Signature::real, [](Values x) { return toward_zero(x[0]); }},
    {"quotient",  2, Signature::real, [](Values x) { return toward_zero(x[0] / x[1]); }},
    {"rem",       2, Signature::real, [](Values x) { return x[0] - x[1] * toward_zero(x[0] / x[1]); }},
    {"logarithm", 2, Signature::real, logarithm},
    {"root",      2, Signature::real, root},
    {"factorial", 1, Signature::real, factorial},
    {"tan",       1, Signature::real, [](Values x) { return direct<Op::sin>(x) / direct<Op::cos>(x); }},
    {"sinh",      1, Signature::real, [](Values x) { return (exp_of(x[0]) - exp_of(-x[0])) / 2; }},
    {"cosh",      1, Signature::real, [](Values x) { return (exp_of(x[0]) + exp_of(-x[0])) / 2; }},
    {"tanh",      1, Signature::real, [](Values x) { return 1 - 2 / (exp_of(2 * x[0]) + 1); }},
    {"asinh",     1, Signature::real, inverse_sinh},
    {"acosh",     1, Signature::real, [](Values x) { return log_of(x[0] + square_root(x[0] * x[0] - 1)); }},
    {"atanh",     1, Signature::real, [](Values x) { return log_of((1 + x[0]) / (1 - x[0])) / 2; }},
});
// clang-format on

const Operation& find_operation(std::string_view name, std::size_t count, const Place& place,
                                Dialect dialect) {
  const Operation* named = nullptr;
  for (const auto table : {std::span<const Operation>{kOperations}, {kImportedOperations}}) {
    for (const Operation& operation : table) {
      if (operation.name != name || operation.dialect > dialect) continue;
      if (operation.arity == kTwoOrMore ? count >= 2 : count == operation.arity) return operation;
      named = &operation;
    }
  }
  if (named == nullptr) throw std::logic_error("the parser let an unknown operation through");
  constexpr std::array kArities{"two or more arguments", "one argument", "two arguments",
                                "three arguments"};
  throw error_at(place, fmt::format("'{}' takes {}, not {}", name, kArities[named->arity], count));
}

/// Checks that all operands suit `wanted`, and gives the narrowest type that holds them.
Type common_type(Operands operands, Type wanted, std::string_view name) {
  Type widest = operands.front().type;
  for (const Typed& operand : operands) {
    if (operand.type != wanted)
      check_type(operand, wanted, fmt::format("an operand of '{}'", name));
    widest = std::max(widest, operand.type);
  }
  return widest;
}

Type type_like_first(Operands operands, std::string_view name) {
  return common_type(operands, operands[0].type == Type::boolean ? Type::boolean : Type::real,
                     name);
}

Type result_type(const Operation& operation, Operands operands) {
  const std::string_view name = operation.name;
  switch (operation.signature) {
    case Signature::logic:
      return common_type(operands, Type::boolean, name);
    case Signature::equality:
      type_like_first(operands, name);
      return Type::boolean;
    case Signature::comparison:
      common_type(operands, Type::real, name);
      return Type::boolean;
    case Signature::arithmetic:
      return common_type(operands, Type::real, name);
    case Signature::real:
      common_type(operands, Type::real, name);
      return Type::real;
    case Signature::rounding:
      common_type(operands, Type::real, name);
      return Type::integer;
    case Signature::integer:
      return common_type(operands, Type::integer, name);
    case Signature::choice:
      break;
  }
  check_type(operands[0], Type::boolean, "the condition before '?'");
  return type_like_first(operands.subspan(1), "? :");
}

/// The extended dialect has one kind of number, so that 2^-1 and 10^20 need no care.
Type extended_result_type(const Operation& operation, Operands operands) {
  if (operation.signature == Signature::logic) return result_type(operation, operands);
  if (operation.signature == Signature::choice) {
    check_type(operands[0], Type::boolean, "the condition before '?'");
    const bool is_boolean = operands[1].type == Type::boolean && operands[2].type == Type::boolean;
    return is_boolean ? Type::boolean : Type::real;
  }
  const bool compares =
      operation.signature == Signature::equality || operation.signature == Signature::comparison;
  return compares ? Type::boolean : Type::real;
}

/// The result where one constant operand settles it, so that faults in the others do not count.
std::optional<Typed> short_circuit(std::string_view name, Operands x) {
  if (name == "?" && is_known_as(x[0], 1)) return x[1];
  if (name == "?" && is_known_as(x[0], 0)) return x[2];
  if (name == "&" && (is_known_as(x[0], 0) || is_known_as(x[1], 0))) return Typed{.expression = 0};
  if (name == "|" && (is_known_as(x[0], 1) || is_known_as(x[1], 1))) return Typed{.expression = 1};
  if (name == "=>" && (is_known_as(x[0], 0) || is_known_as(x[1], 1))) return Typed{.expression = 1};
  return std::nullopt;
}

bool is_power(const Operation& operation) {
  return operation.name == "^" || operation.name == "pow";
}

/// Why an operation that should give an int does not, in any state; "" if it may.
std::string integer_fault(const Operation& operation, Values x, const Expression& result) {
  if (is_power(operation) && x[1].is_constant() && x[1].value() < 0) {
    return "an int has no negative powers; make the base a double, as in pow(2.0, -1)";
  }
  if (operation.name == "mod" && x[1].is_constant() && x[1].value() <= 0) {
    return fmt::format("the divisor of 'mod' must be positive, but it is {}", x[1].value());
  }
  if (!result.is_constant() || std::abs(result.value()) <= kLargestInteger) return "";
  if (std::isnan(result.value())) return "this is not a number (NaN), so it cannot be an int";
  return fmt::format("integer overflow: {:g} is not below 2^53 in size", result.value());
}

Typed build(const Operation& operation, Operands operands, Type type, const Place& place) {
  std::vector<Expression> values;
  for (const Typed& operand : operands) {
    if (operand.fault) return operand;
    values.push_back(operand.expression);
  }
  Expression result = operation.build(values);
  if (type == Type::integer) {
    const std::string cause = integer_fault(operation, values, result);
    if (!cause.empty()) return faulty(type, place, cause);
    if (is_power(operation)) {
      result = select(less(values[1], 0), std::numeric_limits<double>::quiet_NaN(), result);
    }
  }
  check_depth(result.depth(), place);
  return {.expression = result};
}

std::vector<std::string> list_functions(Dialect dialect) {
  std::vector<std::string> names;
  for (const Operation& operation : kOperations) {
    const char first = operation.name.front();
    if (first >= 'a' && first <= 'z' && operation.dialect <= dialect)
      names.emplace_back(operation.name);
  }
  return names;
}

}  // namespace

const std::vector<std::string>& function_names(Dialect dialect) {
  static const std::vector<std::string> prism = list_functions(Dialect::prism);
  static const std::vector<std::string> extended = list_functions(Dialect::extended);
  return dialect == Dialect::prism ? prism : extended;
}

Typed apply_operation(std::string_view name, Operands operands, const Place& place,
                      Dialect dialect) {
  const Operation& operation = find_operation(name, operands.size(), place, dialect);
  const Type type = dialect == Dialect::prism ? result_type(operation, operands)
                                              : extended_result_type(operation, operands);
  const std::optional<Typed> settled = short_circuit(name, operands);
  Typed result = settled ? *settled : build(operation, operands, type, place);
  result.type = type;
  result.place = place;
  return result;
}

}  // namespace zerovar::detail
