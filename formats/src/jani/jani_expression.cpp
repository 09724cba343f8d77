#include "jani/jani_expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "imported_syntax.hpp"
#include "jani/jani_fields.hpp"

namespace zerovar::detail {
namespace {

struct JaniOperator {
  std::string_view name;
  std::string_view ours;
  std::array<std::string_view, 3> operands{"left", "right"};
};

constexpr auto kJaniOperators = std::to_array<JaniOperator>({{"ite", "?", {"if", "then", "else"}},
                                                             {"¬", "!", {"exp"}},
                                                             {"floor", "floor", {"exp"}},
                                                             {"ceil", "ceil", {"exp"}},
                                                             {"abs", "abs", {"exp"}},
                                                             {"sgn", "sign", {"exp"}},
                                                             {"trc", "trunc", {"exp"}},
                                                             {"∨", "|"},
                                                             {"∧", "&"},
                                                             {"⇒", "=>"},
                                                             {"=", "="},
                                                             {"≠", "!="},
                                                             {"<", "<"},
                                                             {"≤", "<="},
                                                             {">", ">"},
                                                             {"≥", ">="},
                                                             {"+", "+"},
                                                             {"-", "-"},
                                                             {"*", "*"},
                                                             {"/", "/"},
                                                             {"%", "mod"},
                                                             {"pow", "pow"},
                                                             {"log", "logarithm"},
                                                             {"min", "min"},
                                                             {"max", "max"}});

Syntax local_name(const Name& name, const Renaming& locals) {
  return name_syntax({renamed(name, locals).text, name.place});
}

Syntax named_constant(const TreeValue& value) {
  const Name name = name_in(value);
  if (name.text == "e") return number_syntax(std::numbers::e, name.place);
  if (name.text == "π") return number_syntax(std::numbers::pi, name.place);
  throw unknown_word("constant", name, std::vector<std::string>{"e", "π"});
}

Syntax jani_call(const TreeValue& value, const Renaming& locals) {
  const Name function = function_name(name_in(field(value, "function")));
  std::vector<Syntax> arguments;
  for (const TreeValue& argument : items_of(value, "args"))
    arguments.push_back(jani_expression(argument, locals));
  // One without parameters is a formula, which is resolved only once.
  if (arguments.empty()) return local_name(function, locals);
  return call_syntax({renamed(function, locals).text, function.place}, std::move(arguments));
}

Syntax other_operator(const TreeValue& value, const Renaming& locals) {
  const Name op = name_in(field(value, "op"));
  if (op.text == "call") return jani_call(value, locals);
  constexpr std::array kOfProperties{"filter", "Pmin", "Pmax", "Emin", "Emax", "Smin", "Smax",
                                     "U",      "W",    "R",    "F",    "G",    "∀",    "∃"};
  if (std::ranges::count(kOfProperties, op.text) > 0) {
    throw error_at(op.place,
                   fmt::format("nested properties are not supported, such as '{}' here", op.text));
  }
  if (const TreeValue* operand = value.find("exp")) {
    if (auto syntax = trigonometric_syntax(op.text, jani_expression(*operand, locals)))
      return *std::move(syntax);
  }
  throw error_at(op.place, fmt::format("the operator '{}' is not supported", op.text));
}

}  // namespace

Syntax jani_expression(const TreeValue& value, const Renaming& locals) {
  if (value.kind == TreeValue::Kind::string) return local_name(name_in(value), locals);
  if (value.kind == TreeValue::Kind::number || value.kind == TreeValue::Kind::boolean)
    return expression_in(value);
  expect_kind(value, TreeValue::Kind::object, "an expression");
  if (const TreeValue* constant = value.find("constant")) return named_constant(*constant);
  refuse_field(value, "distribution", "samples from distributions");

  const std::string_view op = operator_of(value);
  if (op == "initial") return name_syntax({"\"init\"", value.place});
  if (op == "deadlock") return name_syntax({"\"deadlock\"", value.place});
  const auto* known = std::ranges::find(kJaniOperators, op, &JaniOperator::name);
  if (known == kJaniOperators.end()) return other_operator(value, locals);
  std::vector<Syntax> operands;
  for (const std::string_view key : known->operands) {
    if (!key.empty()) operands.push_back(jani_expression(field(value, key), locals));
  }
  return operation(known->ours, value.place, std::move(operands));
}

std::string_view operator_of(const TreeValue& value) {
  const TreeValue* op = value.kind == TreeValue::Kind::object ? value.find("op") : nullptr;
  return op == nullptr ? std::string_view{} : op->content.text;
}

Name function_name(const Name& name) { return {name.text + "()", name.place}; }

}  // namespace zerovar::detail
