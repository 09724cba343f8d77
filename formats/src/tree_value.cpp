#include "tree_value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>

#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

InputError wrong_kind(const TreeValue& value, std::string_view wanted) {
  constexpr std::array kKinds{"a number", "true or false", "a string",  "a date",
                              "an array", "a table",       "an object", "null"};
  const std::string subject = value.key.text.empty() ? "this" : in_quotes(value.key.text);
  return error_at(value.place, fmt::format("{} must be {}, not {}", subject, wanted,
                                           kKinds[static_cast<std::size_t>(value.kind)]));
}

}  // namespace

const TreeValue* TreeValue::find(std::string_view name) const {
  const auto found =
      std::ranges::find_if(items, [&](const TreeValue& item) { return item.key.text == name; });
  return found == items.end() ? nullptr : &*found;
}

TreeValue flag_value(const std::string& flag, const std::string& key, const std::string& text) {
  const Place place{std::make_shared<const Source>(Source{flag, text}), 0, text.size()};
  return {.kind = TreeValue::Kind::string, .place = place, .key = {key, place}, .content = {text}};
}

const TreeValue& expect_kind(const TreeValue& value, TreeValue::Kind kind,
                             std::string_view wanted) {
  if (value.kind != kind) throw wrong_kind(value, wanted);
  return value;
}

InputError unknown_word(std::string_view what, const Name& word,
                        std::span<const std::string> known) {
  std::string hint = did_you_mean(word.text, known);
  constexpr std::size_t kMostListed = 30;
  if (hint.empty() && !known.empty() && known.size() <= kMostListed)
    hint = fmt::format("; here it may be one of {}", fmt::join(known, ", "));
  return error_at(word.place, fmt::format("unknown {} {}{}", what, in_quotes(word.text), hint));
}

void check_keys(const TreeValue& table, std::span<const std::string> known) {
  for (const TreeValue& item : table.items) {
    if (std::ranges::find(known, item.key.text) == known.end())
      throw unknown_word("key", item.key, known);
  }
}

bool can_be_name(std::string_view text) {
  const std::vector<Token> tokens = tokenize(text);
  return tokens.size() == 1 && tokens[0].kind == Token::Kind::word && tokens[0].text == text;
}

void check_name(const Name& name, std::string_view what) {
  if (can_be_name(name.text)) return;
  throw error_at(name.place,
                 fmt::format("a {}'s name is made of letters, digits and '_', does not start with "
                             "a digit, and is no keyword of PRISM",
                             what));
}

Expression use_for_key(Typed typed, Type type, std::string_view key) {
  if (type == Type::real) typed.type = Type::real;
  return use(typed, type, fmt::format("'{}'", key));
}

Syntax expression_in(const TreeValue& value) {
  if (value.kind == TreeValue::Kind::number || value.kind == TreeValue::Kind::boolean) {
    return {.text = value.content.text, .place = value.place, .dialect = Dialect::extended};
  }
  expect_kind(value, TreeValue::Kind::string, "a number, or an expression in quotes");
  return expression_at(tokens_in(value));
}

double number_in(const TreeValue& value, Scope& scope, std::string_view role) {
  Typed typed = scope.resolve(expression_in(value));
  typed.type = Type::real;
  return use_constant(typed, Type::real, role);
}

TokenCursor tokens_in(const TreeValue& value) {
  // PRISM's comment would silently swallow the divisor of Python's a // b.
  if (value.content.text.find("//") != std::string::npos) {
    throw error_at(value.place,
                   "'//' is neither a comment nor an operator here; to round a quotient down, "
                   "write floor(a/b)");
  }
  return {value.place.source, value.content};
}

Syntax expression_at(TokenCursor cursor) {
  Syntax syntax = parse_expression(cursor);
  if (!cursor.at_end()) throw cursor.unexpected("an operator or the end of the expression");
  return syntax;
}

}  // namespace zerovar::detail
