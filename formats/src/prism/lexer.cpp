#include "prism/lexer.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

namespace zerovar::detail {
namespace {

using Kind = Token::Kind;

constexpr auto kKeywords = std::to_array<std::string_view>(
    {"bool", "const", "double", "endinit", "endmodule", "endrewards", "endsystem", "false",
     "formula", "global", "init", "int", "label", "module", "rewards", "system", "true"});

// Longest first. PRISM has no "==", "&&" or "/*", but whole they make for better messages.
constexpr auto kLongSymbols = std::to_array<std::string_view>(
    {"<=>", "|||", "||", "->", "=>", "<=", ">=", "!=", "..", "==", "&&", "/*"});
constexpr std::string_view kShortSymbols = "()[]{}+-*/^<>=!&|?:;,'";

// The last three come with text pasted from elsewhere: no-break and zero-width spaces.
constexpr auto kSpaces = std::to_array<std::string_view>(
    {" ", "\n", "\t", "\r", "\f", "\v", "\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF"});

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_letter_or_digit(char c) { return is_letter(c) || is_digit(c); }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

char at(std::string_view text, std::size_t i) { return i < text.size() ? text[i] : '\0'; }

std::size_t skip(std::string_view text, std::size_t i, bool (*wanted)(char)) {
  while (wanted(at(text, i))) ++i;
  return i;
}

/// The length of the first of `prefixes` that starts the text, or 0.
std::size_t prefix_length(std::string_view text, std::span<const std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (text.starts_with(prefix)) return prefix.size();
  }
  return 0;
}

std::size_t blank_length(std::string_view text) {
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  return prefix_length(text, kSpaces);
}

std::size_t number_length(std::string_view text) {
  std::size_t end = skip(text, 0, is_digit);
  if (at(text, end) == '.' && at(text, end + 1) != '.') end = skip(text, end + 1, is_digit);
  if (at(text, end) != 'e' && at(text, end) != 'E') return end;
  const bool is_signed = at(text, end + 1) == '+' || at(text, end + 1) == '-';
  const std::size_t exponent = end + (is_signed ? 2 : 1);
  return is_digit(at(text, exponent)) ? skip(text, exponent, is_digit) : end;
}

Token first_token(std::string_view text) {
  const auto token = [&](Kind kind, std::size_t length) {
    return Token{.kind = kind, .text = text.substr(0, length)};
  };
  const char first = text.front();
  if (is_letter(first)) {
    Token word = token(Kind::word, skip(text, 0, is_letter_or_digit));
    if (std::ranges::find(kKeywords, word.text) != kKeywords.end()) word.kind = Kind::keyword;
    return word;
  }
  if (is_digit(first) || (first == '.' && is_digit(at(text, 1)))) {
    return token(Kind::number, number_length(text));
  }
  if (first == '"') {
    const std::size_t close = text.find_first_of("\"\n", 1);
    return at(text, close) == '"' ? token(Kind::quoted, close + 1) : token(Kind::invalid, 1);
  }
  if (const std::size_t length = prefix_length(text, kLongSymbols); length > 0) {
    return token(Kind::symbol, length);
  }
  if (kShortSymbols.find(first) != std::string_view::npos) return token(Kind::symbol, 1);
  return token(Kind::invalid, skip(text, 1, continues_character));
}

}  // namespace

std::vector<Token> tokenize(std::string_view text) {
  std::vector<Token> tokens;
  bool starts_line = true;
  while (!text.empty()) {
    if (const std::size_t blank = blank_length(text); blank > 0) {
      starts_line = starts_line || text.front() == '\n';
      text.remove_prefix(blank);
      continue;
    }
    Token& token = tokens.emplace_back(first_token(text));
    token.starts_line = starts_line;
    starts_line = false;
    text.remove_prefix(token.text.size());
  }
  return tokens;
}

}  // namespace zerovar::detail
