#include "source.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace zerovar::detail {
namespace {

constexpr std::size_t kContext = 60;  // Bytes of a long line shown on either side of a place.

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

std::size_t count_characters(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

/// The line that holds a place, split at the place's start.
struct Line {
  std::size_t number;
  std::string_view before;
  std::string_view after;
};

Line line_of(const Place& place) {
  const std::string_view text = place.source->text;
  const std::string_view head = text.substr(0, place.offset);
  const std::string_view tail = text.substr(head.size());
  return {.number = 1 + static_cast<std::size_t>(std::ranges::count(head, '\n')),
          .before = head.substr(head.rfind('\n') + 1),
          .after = tail.substr(0, tail.find('\n'))};
}

/// Tabs would misalign the underline, and other control characters would act on the terminal.
std::string printable(std::string_view text) {
  std::string shown{text};
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, ' ');
  return shown;
}

std::string shorten_front(std::string_view text) {
  if (text.size() <= 2 * kContext) return printable(text);
  std::size_t cut = text.size() - kContext;
  while (cut < text.size() && !starts_character(text[cut])) ++cut;
  return "..." + printable(text.substr(cut));
}

std::string shorten_back(std::string_view text) {
  if (text.size() <= 2 * kContext) return printable(text);
  std::size_t cut = kContext;
  while (cut > 0 && !starts_character(text[cut])) --cut;
  return printable(text.substr(0, cut)) + "...";
}

}  // namespace

std::string position_of(const Place& place) {
  if (!place.source) return "";
  const Line line = line_of(place);
  return fmt::format("{}:{}:{}", place.source->name, line.number,
                     1 + count_characters(line.before));
}

std::string message_at(const Place& place, std::string_view cause) {
  if (!place.source) return std::string{cause};
  const Line line = line_of(place);
  const std::string before = shorten_front(line.before);
  const std::string after = shorten_back(line.after);
  const std::size_t marked = count_characters(std::string_view{after}.substr(0, place.length));
  return fmt::format("{}: {}\n{}{}\n{}^{}", position_of(place), cause, before, after,
                     std::string(count_characters(before), ' '),
                     std::string(std::max<std::size_t>(marked, 1) - 1, '~'));
}

}  // namespace zerovar::detail
