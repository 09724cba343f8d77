#include "matrix/csv_matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <string>
#include <utility>

#include "matrix/csv_table.hpp"
#include "matrix/decimal_marks.hpp"

namespace zerovar::detail {
namespace {

using Cells = std::vector<std::string_view>;

bool are_all_names(std::span<const std::string_view> cells) {
  return std::ranges::none_of(cells,
                              [](std::string_view cell) { return parse_cell(cell).has_value(); });
}

/// Whether the cells read 0, 1, 2, ... or 1, 2, 3, ...
bool are_counting(std::span<const std::string_view> cells) {
  std::size_t next = !cells.empty() && cells.front() == "1" ? 1 : 0;
  return std::ranges::all_of(cells,
                             [&](std::string_view cell) { return cell == std::to_string(next++); });
}

class CsvMatrixReader {
 public:
  explicit CsvMatrixReader(std::shared_ptr<const Source> source)
      : matrix_{.place = {std::move(source)}}, table_(matrix_.place.source->text) {}

  WrittenMatrix read() && {
    while (first_row_ < table_.rows() && are_all_names(table_.cells(first_row_))) ++first_row_;
    if (first_row_ == table_.rows())
      throw error_at(matrix_.place, "this file holds no row of numbers");
    skip_numbered_header();
    matrix_.place = matrix_.place_of(table_.line(first_row_));
    matrix_.size = table_.rows() - first_row_;

    const std::size_t width = table_.cells(first_row_).size();
    const Cells labels = first_column(first_row_);
    const std::size_t first_entry = are_row_labels(labels, width) ? 1 : 0;
    for (std::size_t row = 0; row < matrix_.size; ++row) read_row(row, first_entry, width);
    if (width - first_entry != matrix_.size) throw wrong_shape(width - first_entry, labels);
    if (first_entry == 1) check_order(labels);
    marks_.check(matrix_.place.source, table_.separator());
    return std::move(matrix_);
  }

 private:
  [[nodiscard]] Cells first_column(std::size_t from_row) const {
    Cells column;
    for (std::size_t row = from_row; row < table_.rows(); ++row)
      column.push_back(table_.cells(row).front());
    return column;
  }

  /// ",0,1,2" above rows labelled 0, 1 and 2.
  void skip_numbered_header() {
    const Cells header = table_.cells(first_row_);
    const auto numbers = std::span{header}.subspan(1);
    if (parse_cell(header.front()) || !are_counting(numbers)) return;
    if (std::ranges::equal(numbers, first_column(first_row_ + 1))) ++first_row_;
  }

  /// Numbers are labels only below a header, and if the matrix is square without them.
  [[nodiscard]] bool are_row_labels(const Cells& column, std::size_t width) const {
    if (are_all_names(column)) return true;
    return first_row_ > 0 && width == matrix_.size + 1 && are_counting(column);
  }

  void read_row(std::size_t row, std::size_t first_entry, std::size_t width) {
    const Cells cells = table_.cells(first_row_ + row);
    for (std::size_t i = first_entry; i < cells.size(); ++i) {
      matrix_.add_dense(row, i - first_entry, value_of(cells[i]), cells[i]);
    }
    if (cells.size() == width) return;
    throw ragged_row(matrix_.place_of(table_.line(first_row_ + row)), cells.size() - first_entry,
                     width - first_entry);
  }

  double value_of(std::string_view cell) {
    const std::optional<double> value = parse_cell(cell);
    if (!value) {
      throw error_at(matrix_.place_of(cell),
                     cell.empty() ? "this entry is empty; write 0 if there is no such jump"
                                  : "expected a number such as 0.25, 1e-3 or 1/4, with no unit and "
                                    "no mark for thousands");
    }
    marks_.note(cell);
    return *value;
  }

  [[nodiscard]] InputError wrong_shape(std::size_t columns, const Cells& labels) const {
    std::string_view hint;
    if (matrix_.size == columns + 1 && are_counting(table_.cells(first_row_))) {
      hint = "; if this row is a header, remove it or start it with '#'";
    } else if (columns == matrix_.size + 1 && are_counting(labels)) {
      hint = "; if the first column holds labels, remove it or add a header";
    } else if (columns == 3 && matrix_.size > 4) {
      hint = "; a list of transitions goes in a Matrix Market file";
    }
    return not_square(matrix_.place, matrix_.size, columns, hint);
  }

  /// Labels are otherwise ignored, so they must not put the columns in another order than the rows.
  void check_order(const Cells& labels) const {
    if (first_row_ == 0) return;
    const Cells header = table_.cells(first_row_ - 1);
    if (header.size() < labels.size()) return;
    const auto columns = std::span{header}.last(labels.size());
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (labels[i] == columns[i] || std::ranges::find(columns, labels[i]) == columns.end())
        continue;
      throw error_at(matrix_.place_of(labels[i]),
                     "the rows and the columns name the states in different orders");
    }
  }

  WrittenMatrix matrix_;
  CsvTable table_;
  std::size_t first_row_ = 0;  // Of numbers.
  DecimalMarks marks_;
};

}  // namespace

WrittenMatrix read_csv_matrix(std::shared_ptr<const Source> source) {
  return CsvMatrixReader{std::move(source)}.read();
}

}  // namespace zerovar::detail
