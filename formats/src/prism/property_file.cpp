#include "prism/property_file.hpp"

#include <cstddef>
#include <utility>

#include "prism/property_syntax.hpp"

namespace zerovar::detail {
namespace {

using Kind = Token::Kind;

bool is_atom(const TokenCursor& cursor, std::size_t i) {
  return cursor.at(Kind::word, i) || cursor.at(Kind::number, i) || cursor.at(Kind::quoted, i) ||
         cursor.at(Kind::invalid, i) || cursor.at_any({"true", "false"}, i);
}

bool at_name(const TokenCursor& cursor, std::size_t i) {
  return cursor.at(Kind::quoted, i) && cursor.at(":", i + 1);
}

/// Whether token `i` starts a new item although no `;` came before it: where something complete is
/// followed by the start of something else.
bool starts_item(const TokenCursor& cursor, std::size_t i, bool is_in_brackets) {
  if (cursor.at_any({"const", "formula", "label"}, i)) return true;
  if (!is_atom(cursor, i - 1) && !cursor.at_any({"]", ")", "}"}, i - 1)) return false;
  if (!cursor.peek(i).starts_line && !cursor.at("]", i - 1)) return false;
  if (is_in_brackets) {
    // Only a sure sign will do; it means that a bracket was left open.
    const bool at_query =
        cursor.at_any({"P", "R", "S", "T"}, i) && (cursor.at("{", i + 1) || cursor.at("?", i + 2));
    return cursor.peek(i).starts_line && (at_name(cursor, i) || at_query) &&
           !cursor.at_any({"F", "G", "X", "U", "W"}, i - 1);
  }
  if (cursor.at("(", i)) return !cursor.at(Kind::word, i - 1);
  return is_atom(cursor, i) || cursor.at("!", i);
}

/// In tokens, of the item at the cursor.
std::size_t item_length(const TokenCursor& cursor) {
  std::ptrdiff_t depth = 0;
  std::size_t i = 0;
  for (; !cursor.at(Kind::end, i) && !cursor.at(";", i); ++i) {
    if (i > 0 && starts_item(cursor, i, depth > 0)) break;
    if (cursor.at_any({"(", "[", "{"}, i)) ++depth;
    if (cursor.at_any({")", "]", "}"}, i)) --depth;
  }
  return i;
}

Definition definition_or_refusal(TokenCursor item) {
  Definition definition = parse_definition_head(item);
  try {
    parse_definition_body(item, definition, refuse_inner_operator);
    if (!item.at_end()) throw item.unexpected("';'");
  } catch (const InputError& error) {
    definition.body.reset();
    definition.refusal = error.what();
  }
  return definition;
}

PropertyText split_off_name(TokenCursor item) {
  Name name;
  if (at_name(item, 0)) {
    name = item.take();
    item.expect(":");
  }
  return {std::move(name), std::move(item)};
}

}  // namespace

PropertyFile split_property_file(TokenCursor cursor) {
  PropertyFile file;
  while (!cursor.at_end()) {
    if (cursor.accept(";")) continue;
    TokenCursor item = cursor.take_part(item_length(cursor));
    if (at_definition(item)) {
      file.definitions.push_back(definition_or_refusal(std::move(item)));
    } else {
      file.properties.push_back(split_off_name(std::move(item)));
    }
  }
  return file;
}

}  // namespace zerovar::detail
