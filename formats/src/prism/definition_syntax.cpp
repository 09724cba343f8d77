#include "prism/definition_syntax.hpp"

namespace zerovar::detail {
namespace {

/// `rate` and `prob` are old words for a double, and good names too.
bool at_old_double(const TokenCursor& cursor) {
  return cursor.at_any({"rate", "prob"}) && cursor.at(Token::Kind::word, 1);
}

Type parse_constant_type(TokenCursor& cursor) {
  if (cursor.at("double") || at_old_double(cursor)) {
    cursor.take();
    return Type::real;
  }
  if (cursor.accept("bool")) return Type::boolean;
  cursor.accept("int");
  return Type::integer;
}

}  // namespace

bool at_definition(const TokenCursor& cursor) {
  return cursor.at_any({"const", "formula", "label"}) || at_old_double(cursor);
}

Definition parse_definition_head(TokenCursor& cursor) {
  if (cursor.accept("formula")) {
    return {.kind = Definition::Kind::formula,
            .name = cursor.expect(Token::Kind::word, "a formula's name")};
  }
  if (cursor.accept("label")) {
    return {.kind = Definition::Kind::label,
            .name = cursor.expect(Token::Kind::quoted, "a label's name in double quotes")};
  }
  cursor.accept("const");
  const Type type = parse_constant_type(cursor);
  return {.name = cursor.expect(Token::Kind::word, "a constant's name"), .type = type};
}

void parse_definition_body(TokenCursor& cursor, Definition& definition, const WordCheck& check) {
  if (definition.kind == Definition::Kind::constant && !cursor.at("=")) return;
  cursor.expect("=");
  definition.body = parse_expression(cursor, check);
}

}  // namespace zerovar::detail
