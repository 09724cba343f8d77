// Parsing expressions. Names mean nothing yet: a Scope gives them their meaning.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "prism/token_cursor.hpp"

namespace zerovar::detail {

struct Syntax {
  enum class Kind : std::uint8_t { literal, name, operation };

  Kind kind = Kind::literal;
  std::string text{};  // "2.5" or "true"; a name, with its quotes if a label's; "+" or "min".
  Place place{};
  std::vector<Syntax> operands{};
  std::size_t depth = 0;
  Dialect dialect = Dialect::prism;
};

/// Called with the cursor at each word that is about to be read as a name. By throwing, a language
/// around the expression can refuse its own operators in its own terms.
using WordCheck = std::function<void(const TokenCursor&)>;

Syntax parse_expression(TokenCursor& cursor, const WordCheck& check = {});

/// Parses a sum that another expression may follow directly, as in `F<=T+1 (x>0)`.
Syntax parse_leading_sum(TokenCursor& cursor, const WordCheck& check = {});

bool at_binary_operator(const TokenCursor& cursor);

}  // namespace zerovar::detail
