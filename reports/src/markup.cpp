#include "markup.hpp"

#include "terminal_safe.hpp"

namespace zerovar::detail {
namespace {

std::string_view entity_for(char character) {
  switch (character) {
    case '&':
      return "&amp;";
    case '<':
      return "&lt;";
    case '>':
      return "&gt;";
    case '"':
      return "&quot;";
    default:
      return "";
  }
}

}  // namespace

std::string markup_safe(std::string_view text) {
  std::string safe;
  for (const char character : terminal_safe_cell(text)) {
    const std::string_view entity = entity_for(character);
    safe += entity.empty() ? std::string_view{&character, 1} : entity;
    // U+FFFE and U+FFFF are valid UTF-8, but not valid XML.
    if (safe.ends_with("\xEF\xBF\xBE") || safe.ends_with("\xEF\xBF\xBF")) safe.back() = '\xBD';
  }
  return safe;
}

}  // namespace zerovar::detail
