#include "problem/parse_toml.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostTomlMegabytes = 4;
constexpr std::size_t kMostKeyParts = 8;

bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// The one or three quotes that open the string at the start of `text`.
std::string_view opening_quotes(std::string_view text) {
  return text.substr(0, text.starts_with(R"(""")") || text.starts_with("'''") ? 3 : 1);
}

/// Of the string at the start of `text`, with its quotes.
std::size_t string_length(std::string_view text) {
  const std::string_view quotes = opening_quotes(text);
  std::size_t end = quotes.size();
  while (end < text.size() && !text.substr(end).starts_with(quotes)) {
    if (text[end] == '\n' && quotes.size() == 1) return end;
    end += text[end] == '\\' && quotes[0] == '"' ? 2 : 1;
  }
  return std::min(end + quotes.size(), text.size());
}

/// toml++ limits the nesting of values, but a key such as a.a.a... would overflow its stack.
void check_key_depth(const std::shared_ptr<const Source>& source) {
  const std::string_view text = source->text;
  std::size_t parts = 1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char next = text[i];
    if (next == '"' || next == '\'') i += string_length(text.substr(i)) - 1;
    if (next == '#') i = std::min(text.find('\n', i), text.size()) - 1;
    if (next == '\n' || next == ',' || next == '=') parts = 1;
    if (next == '.' && ++parts > kMostKeyParts) {
      throw error_at(
          {source, i, 1},
          fmt::format(
              "too many dots: a key has at most {} parts, and numbers need commas between them",
              kMostKeyParts));
    }
  }
}

/// Where each byte of a string's `content` is written, given the offset of its opening quotes.
std::vector<std::size_t> offsets_in_string(std::string_view text, std::size_t offset,
                                           std::string_view content) {
  const std::string_view quotes = opening_quotes(text.substr(offset));
  const auto at = [&](std::string_view prefix) {
    return text.substr(std::min(offset, text.size())).starts_with(prefix);
  };
  const bool has_escapes = quotes[0] == '"';
  offset += quotes.size();
  if (at("\n")) ++offset;
  std::vector<std::size_t> offsets;
  while (offsets.size() < content.size()) {
    if (has_escapes && (at("\\\n") || at("\\ ") || at("\\\t"))) {
      offset = text.find_first_not_of(" \t\n", offset + 1);
      continue;
    }
    const std::size_t first = offsets.size();
    do {
      offsets.push_back(offset);
    } while (offsets.size() < content.size() && is_continuation_byte(content[offsets.size()]));
    if (!has_escapes || !at("\\")) {
      offset += offsets.size() - first;
    } else if (at("\\u") || at("\\U")) {
      offset += at("\\u") ? 6 : 10;
    } else {
      offset += 2;
    }
  }
  offsets.push_back(offset);
  return offsets;
}

/// Copies the tree of toml++, whose positions count lines and characters, into ours.
class TomlConverter {
 public:
  explicit TomlConverter(std::shared_ptr<const Source> source) : source_(std::move(source)) {
    const std::string& text = source_->text;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (!is_continuation_byte(text[i])) characters_.push_back(i);
      if (text[i] == '\n') lines_.push_back(characters_.size());
    }
    characters_.push_back(text.size());
  }

  [[nodiscard]] Place place_of(const toml::source_region& region) const {
    const std::size_t begin = offset_of(region.begin);
    return {source_, begin, std::max(offset_of(region.end), begin) - begin};
  }

  [[nodiscard]] TreeValue convert(const toml::node& node) const {
    TreeValue value{.kind = TreeValue::Kind::date, .place = place_of(node.source())};
    if (const toml::table* table = node.as_table()) {
      value.kind = TreeValue::Kind::table;
      for (const auto& [key, item] : *table) {
        value.items.emplace_back(convert(item)).key = {std::string{key.str()},
                                                       place_of(key.source())};
      }
      std::ranges::sort(value.items, {},
                        [](const TreeValue& item) { return item.key.place.offset; });
    } else if (const toml::array* array = node.as_array()) {
      value.kind = TreeValue::Kind::array;
      value.items.reserve(array->size());
      for (const toml::node& item : *array) value.items.push_back(convert(item));
    } else if (const auto* string = node.as_string()) {
      value.kind = TreeValue::Kind::string;
      value.content = {string->get(),
                       offsets_in_string(source_->text, value.place.offset, string->get())};
    } else if (const auto* boolean = node.as_boolean()) {
      value.kind = TreeValue::Kind::boolean;
      value.content.text = boolean->get() ? "true" : "false";
    } else if (node.is_number()) {
      value.kind = TreeValue::Kind::number;
      value.content.text = node.is_integer() ? std::to_string(node.as_integer()->get())
                                             : fmt::format("{}", node.as_floating_point()->get());
    }
    return value;
  }

 private:
  [[nodiscard]] std::size_t offset_of(toml::source_position position) const {
    if (!position) return 0;
    if (position.line > lines_.size()) return characters_.back();
    return characters_[std::min(lines_[position.line - 1] + position.column, characters_.size()) -
                       1];
  }

  std::shared_ptr<const Source> source_;
  std::vector<std::size_t> characters_;  // The offset of each, and of the end.
  std::vector<std::size_t> lines_{0};    // The first character of each.
};

/// The parser's own words, with a hint if it stumbled within a value.
std::string toml_complaint(std::string_view description) {
  constexpr std::string_view kLead = "Error while parsing ";
  if (description.starts_with(kLead)) description.remove_prefix(kLead.size());
  const auto mentions = [&](std::string_view word) {
    return description.find(word) != std::string_view::npos;
  };
  const bool is_in_value = !mentions("string") && !mentions("end-of-file") &&
                           !mentions("space or tab") && !mentions("table") && !mentions("key:") &&
                           !mentions("redefine") && !mentions("'='");
  return fmt::format("not valid TOML, in this {}{}", description,
                     is_in_value ? " (words and expressions go in quotes)" : "");
}

}  // namespace

TreeValue parse_toml(std::shared_ptr<const Source> source) {
  if (source->text.size() > (kMostTomlMegabytes << 20U)) {
    throw InputError{
        fmt::format("{}: a problem file may have at most {} MB; put a large matrix in a CSV or "
                    "Matrix Market file",
                    source->name, kMostTomlMegabytes)};
  }
  check_key_depth(source);
  const std::string_view text = source->text;
  const TomlConverter converter{std::move(source)};
  try {
    return converter.convert(toml::parse(text));
  } catch (const toml::parse_error& error) {
    throw error_at(converter.place_of(error.source()), toml_complaint(error.description()));
  }
}

}  // namespace zerovar::detail
