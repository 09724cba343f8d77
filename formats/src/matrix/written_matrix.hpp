// A square matrix as it was written, in whatever format, before it is checked.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "source.hpp"

namespace zerovar::detail {

struct WrittenMatrix {
  /// Small, since there may be many millions.
  struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    double value;
    std::uint32_t offset;
    std::uint32_t length;
  };

  Place place{};  // Of the whole. The entries are in the same source.
  std::size_t size = 0;
  std::vector<Entry> entries{};  // In any order. Those left out are 0.

  /// `text` lies within the source's.
  void add(std::size_t row, std::size_t column, double value, std::string_view text);
  /// The same for a format that writes every zero, few of which are worth keeping.
  void add_dense(std::size_t row, std::size_t column, double value, std::string_view text);

  [[nodiscard]] Place place_of(const Entry& entry) const {
    return {place.source, entry.offset, entry.length};
  }
  [[nodiscard]] Place place_of(std::string_view text) const {
    return place_within(place.source, text);
  }
};

/// The errors for a table of the wrong shape.
InputError ragged_row(const Place& place, std::size_t entries, std::size_t expected);
InputError not_square(const Place& place, std::size_t rows, std::size_t columns,
                      std::string_view hint = "");

// What the readers of files share.

/// The number, if the text is one and nothing else.
std::optional<double> parse_number(std::string_view text);

/// Without blanks at either end, no-break spaces included.
std::string_view trim_blanks(std::string_view text);

/// Removes the first line from `text`, and gives it without its line end.
std::string_view take_line(std::string_view& text);

}  // namespace zerovar::detail
