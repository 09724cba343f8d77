// Measurements in a CSV file: columns, with or without a row of names.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "matrix/csv_table.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

class DataTable {
 public:
  using Cells = std::vector<std::string_view>;

  /// Throws InputError if there are no data, or a row has more cells than there are columns.
  explicit DataTable(std::shared_ptr<const Source> source);

  [[nodiscard]] std::size_t columns() const { return columns_.size(); }
  /// None if the file has no header.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// By its name, or by its number from 1. Throws InputError if there is no such column.
  [[nodiscard]] std::size_t find(const TreeValue& column) const;

  /// Without the blanks at its end, since columns may differ in length. Throws InputError for one
  /// before that.
  [[nodiscard]] Cells cells(std::size_t column) const;
  /// The same as finite numbers.
  [[nodiscard]] std::vector<double> numbers(std::size_t column) const;

  /// `text` lies within the file.
  [[nodiscard]] Place place_of(std::string_view text) const { return place_within(source_, text); }
  [[nodiscard]] Place whole() const { return {source_}; }

 private:
  std::shared_ptr<const Source> source_;
  std::vector<std::string> names_;
  std::vector<Cells> columns_;
  char separator_ = ',';
};

}  // namespace zerovar::detail
