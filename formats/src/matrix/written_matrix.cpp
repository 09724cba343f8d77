#include "matrix/written_matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <memory>
#include <system_error>

namespace zerovar::detail {

void WrittenMatrix::add(std::size_t row, std::size_t column, double value, std::string_view text) {
  entries.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column), value,
                     static_cast<std::uint32_t>(text.data() - place.source->text.data()),
                     static_cast<std::uint32_t>(text.size())});
}

void WrittenMatrix::add_dense(std::size_t row, std::size_t column, double value,
                              std::string_view text) {
  // The first entry is where an error in the row as a whole points.
  if (value != 0 || column == 0) add(row, column, value, text);
}

InputError ragged_row(const Place& place, std::size_t entries, std::size_t expected) {
  return error_at(place, fmt::format("this row has {} {}, but the first has {}", entries,
                                     entries == 1 ? "entry" : "entries", expected));
}

InputError not_square(const Place& place, std::size_t rows, std::size_t columns,
                      std::string_view hint) {
  return error_at(place, fmt::format("the matrix must be square, but it has {} row{} of {}{}", rows,
                                     rows == 1 ? "" : "s", columns, hint));
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* const end = std::to_address(text.end());
  const auto [stop, failure] = std::from_chars(std::to_address(text.begin()), end, value);
  return failure == std::errc{} && stop == end ? std::optional{value} : std::nullopt;
}

std::string_view trim_blanks(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    if (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
    if (text.ends_with(' ') || text.ends_with('\t')) text.remove_suffix(1);
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

}  // namespace zerovar::detail
