#include "terminal_safe.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <optional>

namespace zerovar::detail {
namespace {

struct Character {
  char32_t code;
  std::size_t bytes;
};

/// The first character of a text, if it is valid UTF-8.
std::optional<Character> decode(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto bytes = static_cast<std::size_t>(std::countl_one(lead));
  if (bytes == 0) return Character{lead, 1};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return std::nullopt;

  char32_t code = lead & (0x7FU >> bytes);
  for (const unsigned char byte : text.substr(1, bytes - 1)) {
    if (std::countl_one(byte) != 1) return std::nullopt;
    code = (code << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeastOfLength{0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kLeastOfLength[bytes] || code > 0x10FFFF || is_surrogate) return std::nullopt;
  return Character{code, bytes};
}

bool is_white_space(char32_t code) { return code == '\t' || code == '\n' || code == '\r'; }

bool is_control(char32_t code) {
  const bool turns_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < ' ' || (code >= 0x7F && code <= 0x9F) || turns_text;
}

}  // namespace

std::string terminal_safe_line(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const Character next = decode(text).value_or(Character{'\0', 1});
    if (is_control(next.code)) {
      safe += is_white_space(next.code) ? ' ' : '?';
    } else {
      safe += text.substr(0, next.bytes);
    }
    text.remove_prefix(next.bytes);
  }
  return safe;
}

std::string terminal_safe_lines(std::string_view text, std::string_view indent) {
  std::string safe;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    safe.append(indent).append(terminal_safe_line(line)).push_back('\n');
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return safe;
}

std::string terminal_safe_cell(std::string_view text) {
  std::string safe = terminal_safe_lines(text);
  if (!safe.empty()) safe.pop_back();
  return safe;
}

}  // namespace zerovar::detail
