// Constants, formulas and labels, which models and property files define alike.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "prism/expression_syntax.hpp"
#include "prism/typed_expression.hpp"

namespace zerovar::detail {

struct Definition {
  enum class Kind : std::uint8_t { constant, formula, label, function };

  Kind kind = Kind::constant;
  Name name{};                   // A label's keeps its quotes, and so clashes with no other.
  std::optional<Type> type{};    // Of a constant; without one, it takes its value's.
  std::optional<Syntax> body{};  // An unset constant has none.
  std::string refusal{};         // If there is one, using the name is an error with this message.
  std::vector<std::string> parameters{};  // Of a function, which SBML and JANI have.

  /// From outside its file. PRISM allows that only if it has no value yet.
  [[nodiscard]] bool can_be_set() const {
    return kind == Kind::constant && (!body || body->dialect != Dialect::prism);
  }
};

bool at_definition(const TokenCursor& cursor);

/// `const double mu`, `formula busy` or `label "full"`.
Definition parse_definition_head(TokenCursor& cursor);

/// `= expression`, which a constant may leave out.
void parse_definition_body(TokenCursor& cursor, Definition& definition,
                           const WordCheck& check = {});

}  // namespace zerovar::detail
