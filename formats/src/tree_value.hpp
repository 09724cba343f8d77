// TOML or JSON as a tree of values that know their places.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "prism/expression_syntax.hpp"
#include "prism/scope.hpp"

namespace zerovar::detail {

struct TreeValue {
  enum class Kind : std::uint8_t { number, boolean, string, date, array, table, object, null };

  Kind kind = Kind::table;
  Place place{};
  Name key{};                      // If it is in a table, or in an object, which is JSON's.
  Excerpt content{};               // Of a string; a number or a boolean as a literal.
  std::vector<TreeValue> items{};  // Of an array or a table, in the order of the text.

  /// Null if the table has no such key.
  [[nodiscard]] const TreeValue* find(std::string_view name) const;
};

/// The text of a flag, as the string that a file would have under `key`.
TreeValue flag_value(const std::string& flag, const std::string& key, const std::string& text);

/// Throws InputError, saying that the value must be `wanted`, unless it is of this kind.
const TreeValue& expect_kind(const TreeValue& value, TreeValue::Kind kind, std::string_view wanted);

/// "unknown key 'horizont' (did you mean 'horizon'?)"; if none is near, it lists those known.
InputError unknown_word(std::string_view what, const Name& word,
                        std::span<const std::string> known);

/// Throws InputError for the first key of the table that is not known.
void check_keys(const TreeValue& table, std::span<const std::string> known);

/// Whether expressions could use it.
bool can_be_name(std::string_view text);
/// Throws InputError unless they could. The name is that of a `what`.
void check_name(const Name& name, std::string_view what);

/// A number, a boolean or a string, as an expression of the extended dialect.
Syntax expression_in(const TreeValue& value);

/// As the value of a question's key. Where a number is wanted, true counts as 1.
Expression use_for_key(Typed typed, Type type, std::string_view key);

/// The value of a constant expression, in which true counts as 1. `role` names it for errors.
double number_in(const TreeValue& value, Scope& scope, std::string_view role);

// The two halves of expression_in(), for a string in which something else comes first.
TokenCursor tokens_in(const TreeValue& value);
Syntax expression_at(TokenCursor cursor);

}  // namespace zerovar::detail
