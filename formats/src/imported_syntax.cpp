#include "imported_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <unordered_set>
#include <utility>

namespace zerovar::detail {
namespace {

/// Whether it is whole in every state, as far as its form tells.
bool is_whole(const Expression& value, std::unordered_set<const void*>& seen) {
  if (!seen.insert(value.id()).second) return true;
  const auto all_whole = [&](std::span<const Expression> parts) {
    return std::ranges::all_of(parts, [&](const Expression& part) { return is_whole(part, seen); });
  };
  switch (value.op()) {
    case Op::constant:
      return value.value() == std::floor(value.value());
    case Op::variable:
    case Op::floor:
    case Op::ceil:
    case Op::logical_not:
    case Op::logical_and:
    case Op::logical_or:
    case Op::equal:
    case Op::not_equal:
    case Op::less:
    case Op::less_equal:
      return true;
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::modulo:
    case Op::minimum:
    case Op::maximum:
      return all_whole(value.operands());
    case Op::select:
      return all_whole(value.operands().subspan(1));
    default:
      return false;
  }
}

bool is_operator(const Syntax& syntax) {
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  return syntax.kind == Syntax::Kind::operation && !is_letter(syntax.text.front());
}

}  // namespace

Syntax number_syntax(double value, const Place& place) {
  return {.text = fmt::format("{}", value), .place = place, .dialect = Dialect::extended};
}

Syntax truth_syntax(bool value, const Place& place) {
  return {.text = value ? "true" : "false", .place = place, .dialect = Dialect::extended};
}

Syntax name_syntax(const Name& name) {
  return {.kind = Syntax::Kind::name,
          .text = name.text,
          .place = name.place,
          .dialect = Dialect::extended};
}

Syntax call_syntax(const Name& function, std::vector<Syntax> arguments) {
  Syntax call = operation(function.text, function.place, std::move(arguments));
  call.kind = Syntax::Kind::call;
  return call;
}

std::optional<Syntax> trigonometric_syntax(std::string_view name, Syntax argument) {
  using Pair = std::pair<std::string_view, std::string_view>;
  // Each is found from the other by a reciprocal: of the value, or for an inverse of the argument.
  constexpr auto kReciprocals = std::to_array<Pair>({{"sin", "csc"},
                                                     {"cos", "sec"},
                                                     {"tan", "cot"},
                                                     {"sinh", "csch"},
                                                     {"cosh", "sech"},
                                                     {"tanh", "coth"},
                                                     {"asinh", "acsch"},
                                                     {"acosh", "asech"},
                                                     {"atanh", "acoth"}});
  const Place place = argument.place;
  const auto apply = [&](std::string_view function, Syntax x) {
    return operation(function, place, list_of(std::move(x)));
  };
  const auto reciprocal = [&](Syntax x) {
    return operation("/", place, list_of(number_syntax(1, place), std::move(x)));
  };
  const auto* found = std::ranges::find_if(
      kReciprocals, [&](const Pair& pair) { return pair.first == name || pair.second == name; });
  if (found == kReciprocals.end()) return std::nullopt;
  if (name == found->first) return apply(name, std::move(argument));
  if (name.starts_with('a')) return apply(found->first, reciprocal(std::move(argument)));
  return reciprocal(apply(found->first, std::move(argument)));
}

std::string syntax_text(const Syntax& syntax) {
  if (syntax.operands.empty()) return syntax.text;
  std::vector<std::string> parts;
  for (const Syntax& operand : syntax.operands) {
    const bool goes_on = operand.text == syntax.text && (syntax.text == "&" || syntax.text == "|");
    const bool is_wrapped = is_operator(syntax) && is_operator(operand) && !goes_on;
    parts.push_back(is_wrapped ? "(" + syntax_text(operand) + ")" : syntax_text(operand));
  }
  if (!is_operator(syntax)) return fmt::format("{}({})", syntax.text, fmt::join(parts, ", "));
  if (parts.size() == 1) return syntax.text + parts[0];
  if (parts.size() == 3) return fmt::format("{} ? {} : {}", parts[0], parts[1], parts[2]);
  return fmt::format("{} {} {}", parts[0], syntax.text, parts[1]);
}

Expression use_whole(const Typed& value, std::string_view role) {
  Expression exact = use(value, Type::real, role);
  if (std::unordered_set<const void*> seen; is_whole(exact, seen)) return exact;
  const Expression nearest = Expression::apply(Op::floor, {exact + 0.5});
  const Expression is_near = less_equal(absolute(exact - nearest), 1e-12 * absolute(nearest));
  if (is_near.is(0)) {
    throw error_at(value.place,
                   fmt::format("{} must be a whole number, but it is {}", role, exact.value()));
  }
  return select(is_near, nearest, std::numeric_limits<double>::quiet_NaN());
}

double use_whole_constant(const Typed& value, std::string_view role) {
  use_constant(value, Type::real, role);
  return use_whole(value, role).value();
}

}  // namespace zerovar::detail
