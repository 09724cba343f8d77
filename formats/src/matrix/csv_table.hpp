// Cutting CSV text into rows and cells, whichever separator it uses.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace zerovar::detail {

/// 0.25, 0,25, 25% or 1/4.
std::optional<double> parse_cell(std::string_view cell);

/// All the views point into the text, which must outlive the table.
class CsvTable {
 public:
  /// `may_end_short` allows for columns of different lengths.
  explicit CsvTable(std::string_view text, bool may_end_short = false);

  [[nodiscard]] char separator() const { return separator_; }
  /// Empty rows and comments, which start with '#', do not count.
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::string_view line(std::size_t row) const { return lines_[row]; }
  /// Without their quotes and blanks, and without the empty cells around a spreadsheet's table.
  [[nodiscard]] std::vector<std::string_view> cells(std::size_t row) const;

 private:
  std::vector<std::string_view> lines_;
  char separator_ = ',';
  std::size_t margin_ = 0;  // Empty columns on the left.
};

}  // namespace zerovar::detail
