#include "matrix/csv_table.hpp"

#include <algorithm>
#include <string>

#include "matrix/written_matrix.hpp"

namespace zerovar::detail {
namespace {

std::size_t find_outside_quotes(std::string_view line, char wanted) {
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') is_quoted = !is_quoted;
    if (line[i] == wanted && !is_quoted) return i;
  }
  return std::string_view::npos;
}

/// The comma comes late, since beside another separator it is a decimal mark.
char separator_in(std::string_view line) {
  line = trim_blanks(line);
  const bool tabs_are_padding = line.find(",\t") != std::string_view::npos;
  for (const char separator : {';', '|', '\t', ','}) {
    if (separator == '\t' && tabs_are_padding) continue;
    if (find_outside_quotes(line, separator) != std::string_view::npos) return separator;
  }
  return ' ';
}

/// A spreadsheet's error, such as #N/A or #DIV/0!, is a cell and must not hide its row.
bool is_comment(std::string_view line) {
  if (!line.starts_with('#') || line.starts_with("#N/A")) return false;
  const std::size_t end = line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0", 1);
  return end < 3 || end == std::string_view::npos || (line[end] != '!' && line[end] != '?');
}

std::string_view bare_cell(std::string_view cell) {
  cell = trim_blanks(cell);
  const bool is_quoted = cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"');
  return is_quoted ? trim_blanks(cell.substr(1, cell.size() - 2)) : cell;
}

std::optional<double> parse_decimal(std::string_view text) {
  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  std::string plain{trim_blanks(text)};
  if (plain.starts_with(kMinusSign)) plain.replace(0, kMinusSign.size(), "-");
  std::ranges::replace(plain, ',', '.');
  return parse_number(plain);
}

}  // namespace

std::optional<double> parse_cell(std::string_view cell) {
  if (const auto value = parse_number(cell)) return value;
  if (cell.ends_with('%')) {
    const auto percent = parse_decimal(cell.substr(0, cell.size() - 1));
    return percent ? std::optional{*percent / 100} : std::nullopt;
  }
  const std::size_t slash = cell.find('/');
  const auto above = parse_decimal(cell.substr(0, slash));
  if (slash == std::string_view::npos) return above;
  const auto below = parse_decimal(cell.substr(slash + 1));
  return above && below ? std::optional{*above / *below} : std::nullopt;
}

CsvTable::CsvTable(std::string_view text, bool may_end_short) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const bool is_empty = trim_blanks(line).find_first_not_of(",;|\t \"") == std::string_view::npos;
    if (!is_empty && !is_comment(trim_blanks(line))) lines_.push_back(line);
  }
  if (lines_.empty()) return;
  // The last line is a row of numbers, where the first may be a title.
  separator_ = separator_in(lines_.back());
  for (std::size_t row = 1;
       may_end_short && separator_ == ' ' && row < std::min<std::size_t>(rows(), 3); ++row)
    separator_ = separator_in(lines_[row]);
  if (separator_ == ' ') return;
  margin_ = std::string_view::npos;
  for (const std::string_view line : lines_) {
    if (find_outside_quotes(line, separator_) == std::string_view::npos) continue;
    margin_ = std::min(margin_, line.find_first_not_of(separator_));
  }
}

std::vector<std::string_view> CsvTable::cells(std::size_t row) const {
  std::string_view line = lines_[row];
  line.remove_prefix(std::min(margin_, line.find_first_not_of(separator_)));
  std::vector<std::string_view> cells;
  while (!line.empty()) {
    if (separator_ == ' ') line = trim_blanks(line);
    const std::string_view cell = line.substr(0, find_outside_quotes(line, separator_));
    line.remove_prefix(std::min(cell.size() + 1, line.size()));
    cells.push_back(bare_cell(cell));
  }
  while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
  return cells;
}

}  // namespace zerovar::detail
