#include "prism/typed_expression.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "chain/chain.hpp"

namespace zerovar::detail {

void check_depth(std::size_t depth, const Place& place) {
  if (depth <= kDeepestExpression) return;
  throw error_at(
      place, fmt::format("this expression is more than {} operations deep", kDeepestExpression));
}

std::string_view describe(Type type) {
  if (type == Type::boolean) return "a bool";
  return type == Type::integer ? "an int" : "a double";
}

Typed faulty(Type type, const Place& place, std::string cause) {
  return {.type = type,
          .place = place,
          .fault = std::make_shared<const Fault>(Fault{place, std::move(cause)})};
}

bool is_known_as(const Typed& value, double constant) {
  return !value.fault && value.expression.is(constant);
}

Typed with_narrowest_type(Typed value) {
  if (value.type != Type::real || !value.expression.is_constant()) return value;
  const double number = value.expression.value();
  if (number == std::floor(number) && std::abs(number) <= kLargestInteger)
    value.type = Type::integer;
  return value;
}

void check_type(const Typed& value, Type wanted, std::string_view role) {
  if (value.type == wanted || (value.type == Type::integer && wanted == Type::real)) return;
  const bool needs_rounding = value.type == Type::real && wanted == Type::integer;
  throw error_at(
      value.place,
      fmt::format("{} must be {}, but this is {}{}", role,
                  wanted == Type::real ? "a number" : describe(wanted), describe(value.type),
                  needs_rounding ? " (floor, ceil and round give an int)" : ""));
}

Expression use(const Typed& value, Type wanted, std::string_view role) {
  check_type(value, wanted, role);
  if (value.fault) throw error_at(value.fault->place, value.fault->cause);
  return value.expression;
}

double use_constant(const Typed& value, Type wanted, std::string_view role) {
  const Expression expression = use(value, wanted, role);
  if (!expression.is_constant()) {
    throw error_at(value.place, fmt::format("{} may not depend on variables", role));
  }
  if (std::isnan(expression.value())) {
    throw error_at(value.place, fmt::format("{} is not a number (NaN)", role));
  }
  return expression.value();
}

}  // namespace zerovar::detail
