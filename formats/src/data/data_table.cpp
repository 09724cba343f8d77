#include "data/data_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "matrix/decimal_marks.hpp"
#include "matrix/written_matrix.hpp"
#include "text_file.hpp"

namespace zerovar::detail {
namespace {

bool is_number_cell(std::string_view cell) { return parse_cell(cell).has_value(); }

/// A row of words, unless its words come again below, as the names of states do.
bool is_header(const CsvTable& table, std::size_t row) {
  const DataTable::Cells words = table.cells(row);
  if (std::ranges::any_of(words, is_number_cell)) return false;
  for (std::size_t later = row + 1; later < std::min<std::size_t>(table.rows(), 1000); ++later) {
    const DataTable::Cells cells = table.cells(later);
    if (std::ranges::any_of(cells, is_number_cell)) return true;
    if (cells == words) return false;
  }
  return true;
}

/// "1,5" alone in each row may be one number or two. A single name above it tells.
bool has_decimal_commas(const CsvTable& table) {
  if (table.separator() != ',' || table.rows() < 2 || table.cells(0).size() != 1) return false;
  for (std::size_t row = 1; row < table.rows(); ++row) {
    if (!is_number_cell(table.line(row))) return false;
  }
  return true;
}

/// Spaces separate columns only where there are numbers to separate.
bool has_spaces_within_cells(const CsvTable& table) {
  if (table.rows() == 0 || table.separator() != ' ') return false;
  const DataTable::Cells last = table.cells(table.rows() - 1);
  return last.size() == 1 || std::ranges::none_of(last, is_number_cell);
}

}  // namespace

DataTable::DataTable(std::shared_ptr<const Source> source) : source_(std::move(source)) {
  const CsvTable table{source_->text, true};
  separator_ = table.separator();
  const bool is_one_column = has_decimal_commas(table) || has_spaces_within_cells(table);
  const auto cells_of = [&](std::size_t row) {
    const Cells cells = table.cells(row);
    return is_one_column && cells.size() > 1 ? Cells{trim_blanks(table.line(row))} : cells;
  };
  std::size_t row = 0;
  // A title is narrower than the names below it.
  while (row + 2 < table.rows() && is_header(table, row) && is_header(table, row + 1) &&
         cells_of(row).size() < cells_of(row + 1).size())
    ++row;
  if (row < table.rows() && is_header(table, row)) {
    for (const std::string_view name : cells_of(row++)) names_.emplace_back(name);
  }
  if (row == table.rows()) throw error_at(whole(), "this file holds no data");
  columns_.resize(names_.empty() ? cells_of(row).size() : names_.size());
  for (; row < table.rows(); ++row) {
    Cells cells = cells_of(row);
    if (cells.size() > columns()) {
      throw error_at(
          place_of(table.line(row)),
          fmt::format("this row has {} cells, but the first has {}", cells.size(), columns()));
    }
    cells.resize(columns(), table.line(row).substr(table.line(row).size()));
    for (std::size_t i = 0; i < columns(); ++i) columns_[i].push_back(cells[i]);
  }
}

std::size_t DataTable::find(const TreeValue& column) const {
  if (column.kind != TreeValue::Kind::number)
    expect_kind(column, TreeValue::Kind::string, "a column's name in quotes, or its number");
  const std::string& text = column.content.text;
  const bool is_exact = std::ranges::count(names_, text) > 0;
  const auto matches = [&](const std::string& name) {
    return is_exact ? name == text : lower_case(name) == lower_case(text);
  };
  if (std::ranges::count_if(names_, matches) > 1)
    throw error_at(column.place, fmt::format("{} has several columns of this name", source_->name));
  if (const auto found = std::ranges::find_if(names_, matches); found != names_.end())
    return static_cast<std::size_t>(found - names_.begin());
  const std::optional<double> number = parse_number(text);
  if (number && *number >= 1 && *number <= static_cast<double>(columns()) &&
      *number == std::floor(*number))
    return static_cast<std::size_t>(*number) - 1;
  if (!number && !names_.empty()) throw unknown_word("column", {text, column.place}, names_);
  throw error_at(column.place,
                 fmt::format("{} has {}columns numbered from 1 to {}", source_->name,
                             names_.empty() ? "no row of names, and " : "", columns()));
}

DataTable::Cells DataTable::cells(std::size_t column) const {
  Cells cells = columns_[column];
  while (cells.size() > 1 && cells.back().empty()) cells.pop_back();
  if (const auto blank = std::ranges::find(cells, ""); blank != cells.end())
    throw error_at(place_of(*blank), "a value is missing here; fill it in, or remove the row");
  return cells;
}

std::vector<double> DataTable::numbers(std::size_t column) const {
  std::vector<double> numbers;
  DecimalMarks marks;
  for (const std::string_view cell : cells(column)) {
    const std::optional<double> number = parse_cell(cell);
    if (!number || !std::isfinite(*number)) {
      throw error_at(place_of(cell),
                     "expected a finite number such as 0.25 or 1e-3, with no unit and no mark for "
                     "thousands");
    }
    numbers.push_back(*number);
    marks.note(cell);
  }
  marks.check(source_, separator_);
  return numbers;
}

}  // namespace zerovar::detail
