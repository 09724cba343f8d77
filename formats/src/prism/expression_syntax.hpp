// Parsing expressions. Names mean nothing yet: a Scope gives them their meaning.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "prism/token_cursor.hpp"

namespace zerovar::detail {

struct Syntax {
  enum class Kind : std::uint8_t { literal, name, operation, call };

  Kind kind = Kind::literal;
  std::string text{};  // "2.5" or "true"; a name, with its quotes if a label's; "+" or "min".
  Place place{};
  std::vector<Syntax> operands{};
  std::size_t depth = 0;
  Dialect dialect = Dialect::prism;
};

/// In the dialect of its first operand. Throws InputError if it is too deep.
Syntax operation(std::string_view name, Place place, std::vector<Syntax> operands);

/// Moves its arguments, where a list in braces would copy whole trees.
template <typename... Items>
std::vector<Syntax> list_of(Items... items) {
  std::vector<Syntax> list;
  list.reserve(sizeof...(items));
  (list.push_back(std::move(items)), ...);
  return list;
}

/// Called with the cursor at each word that is about to be read as a name. By throwing, a language
/// around the expression can refuse its own operators in its own terms.
using WordCheck = std::function<void(const TokenCursor&)>;

Syntax parse_expression(TokenCursor& cursor, const WordCheck& check = {});

/// Parses a sum that another expression may follow directly, as in `F<=T+1 (x>0)`.
Syntax parse_leading_sum(TokenCursor& cursor, const WordCheck& check = {});

bool at_binary_operator(const TokenCursor& cursor);

}  // namespace zerovar::detail
