#include "layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "terminal_safe.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kTerminalWidth = 100;

std::vector<std::size_t> column_widths(const Table& table) {
  std::vector<std::size_t> widths(table.header.size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    widths[column] = table.header[column].size();
    for (const Table::Row& row : table.rows) {
      widths[column] = std::max(widths[column], row.cells[column].size());
    }
  }
  return widths;
}

}  // namespace

std::string report_heading(std::string_view name, std::string_view question) {
  return terminal_safe_line(question_title(name, question)) + '\n';
}

std::string report_row(std::string_view label, std::string_view value) {
  const std::string start = fmt::format("  {:<9} ", label);
  std::string row =
      terminal_safe_lines(value.empty() ? "-" : value, std::string(start.size(), ' '));
  return row.replace(0, start.size(), start);
}

std::string report_rows(const Facts& facts) {
  std::string rows;
  for (const auto& [label, value] : facts) rows += report_row(label, value);
  return rows;
}

std::string report_table(const Table& table) {
  const std::vector<std::size_t> widths = column_widths(table);
  const std::size_t roomy_width = std::accumulate(widths.begin(), widths.end(), 2 * widths.size());
  const std::string_view gap = roomy_width <= kTerminalWidth ? "  " : " ";

  const auto line = [&](const Table::Row& row) {
    std::string text = fmt::format("{:<2}", row.mark);
    for (std::size_t column = 0; column < widths.size(); ++column) {
      const std::string& cell = row.cells[column];
      const std::string padding(widths[column] - cell.size(), ' ');
      if (column > 0) text += gap;
      text += column < table.word_columns ? cell + padding : padding + cell;
    }
    return terminal_safe_line(text) + '\n';
  };
  std::string text = line({.cells = table.header});
  for (const Table::Row& row : table.rows) text += line(row);
  return text + terminal_safe_lines(table.key, "  ");
}

}  // namespace zerovar::detail
