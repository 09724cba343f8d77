// Cutting PRISM text into tokens.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace zerovar::detail {

/// Problem files and question flags extend PRISM's expressions: they have more functions, C's
/// spelling of operators, `x'`, the usual meaning of -x^2, and one kind of number, true among them.
enum class Dialect : std::uint8_t { prism, extended };

struct Token {
  enum class Kind : std::uint8_t {
    word,     // A name, or a word that is special only in some places, such as F or min.
    keyword,  // A word that is never a name.
    number,
    quoted,  // "goal", with its quotes.
    symbol,
    invalid,  // Left for the parser to report, so that one bad property spares the others.
    end,
  };

  Kind kind;
  std::string_view text;  // Points into the text that was cut.
  bool starts_line = false;
};

/// All the tokens, without comments and without a token for the end.
std::vector<Token> tokenize(std::string_view text);

}  // namespace zerovar::detail
