#include "matrix/matrix_market.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>
#include <utility>

#include "text_file.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostMatrixStates = 10'000'000;

class MatrixMarketReader {
 public:
  explicit MatrixMarketReader(std::shared_ptr<const Source> source)
      : matrix_{.place = {std::move(source)}}, rest_(matrix_.place.source->text) {}

  WrittenMatrix read() && {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n"), rest_.size()));
    line_ = take_line(rest_);
    if (!has_matrix_market_banner(word())) {
      throw error(
          "a Matrix Market file starts with a line such as '%%MatrixMarket matrix coordinate real "
          "general'");
    }
    one_of({"matrix"});
    const bool is_sparse = one_of({"coordinate", "array"}) == "coordinate";
    one_of({"real", "integer", "double"});
    is_symmetric_ = one_of({"general", "symmetric"}) == "symmetric";

    read_size();
    if (is_sparse) {
      read_coordinates();
    } else {
      read_array();
    }
    if (next_line())
      throw error(
          fmt::format("the line of sizes announces {} entries, but there are more", count_));
    return std::move(matrix_);
  }

 private:
  [[nodiscard]] InputError error(std::string_view cause) const {
    return error_at(matrix_.place_of(word_), cause);
  }

  /// Skips comments and empty lines.
  bool next_line() {
    while (!rest_.empty()) {
      word_ = line_ = trim_blanks(take_line(rest_));
      if (!line_.empty() && !line_.starts_with('%')) return true;
    }
    return false;
  }

  /// Empty at the end of the line.
  std::string_view word() {
    const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
    const auto* const start = std::ranges::find_if_not(line_, is_blank);
    const auto* const end = std::find_if(start, line_.end(), is_blank);
    line_ = {end, line_.end()};
    return word_ = {start, end};
  }

  void end_line() {
    if (!word().empty()) throw error("expected the end of the line");
  }

  std::string one_of(std::initializer_list<std::string_view> choices) {
    std::string choice = lower_case(word());
    if (std::ranges::find(choices, choice) != choices.end()) return choice;
    throw error(
        fmt::format("expected '{}' here; other kinds of Matrix Market file do not give a chain",
                    fmt::join(choices, "' or '")));
  }

  std::size_t whole_number(std::string_view what, std::size_t least, std::size_t most) {
    const double value = parse_number(word()).value_or(-1);
    if (value != std::floor(value) || value < static_cast<double>(least) ||
        value > static_cast<double>(most)) {
      throw error(fmt::format("expected {}, a whole number from {} to {}", what, least, most));
    }
    return static_cast<std::size_t>(value);
  }

  void read_size() {
    if (!next_line()) throw error("the line with the size of the matrix is missing");
    matrix_.place = matrix_.place_of(line_);
    matrix_.size = whole_number("the number of rows", 1, kMostMatrixStates);
    const std::size_t columns = whole_number("the number of columns", 1, kMostMatrixStates);
    if (columns != matrix_.size) throw not_square(matrix_.place, matrix_.size, columns);
  }

  void begin_entry(std::size_t entries_read) {
    if (next_line()) return;
    throw error_at(matrix_.place,
                   fmt::format("this line announces {} entries, but the file ends after {}", count_,
                               entries_read));
  }

  void read_value(std::size_t row, std::size_t column, decltype(&WrittenMatrix::add) add) {
    const std::optional<double> value = parse_number(word());
    if (!value) throw error("expected a number such as 0.25 or 1e-3");
    (matrix_.*add)(row, column, *value, word_);
    const auto [mirror_row, mirror_column] = std::pair{column, row};
    if (is_symmetric_ && row != column) (matrix_.*add)(mirror_row, mirror_column, *value, word_);
    end_line();
  }

  void read_coordinates() {
    count_ = whole_number("the number of entries", 0, matrix_.size * matrix_.size);
    end_line();
    matrix_.entries.reserve(std::min(count_, rest_.size() / std::string_view{"1 1 1"}.size()));
    for (std::size_t i = 0; i < count_; ++i) {
      begin_entry(i);
      const std::size_t row = whole_number("a row", 1, matrix_.size) - 1;
      const std::size_t column = whole_number("a column", 1, matrix_.size) - 1;
      read_value(row, column, &WrittenMatrix::add);
    }
  }

  /// Column by column; of a symmetric matrix, only the lower triangle.
  void read_array() {
    end_line();
    const std::size_t size = matrix_.size;
    count_ = is_symmetric_ ? size * (size + 1) / 2 : size * size;
    std::size_t entries_read = 0;
    for (std::size_t column = 0; column < size; ++column) {
      for (std::size_t row = is_symmetric_ ? column : 0; row < size; ++row) {
        begin_entry(entries_read++);
        read_value(row, column, &WrittenMatrix::add_dense);
      }
    }
  }

  WrittenMatrix matrix_;
  std::string_view rest_;  // Of the file.
  std::string_view line_;  // What is left of it.
  std::string_view word_;  // The last one taken, at which errors point.
  std::size_t count_ = 0;
  bool is_symmetric_ = false;
};

}  // namespace

bool has_matrix_market_banner(std::string_view text) {
  constexpr std::string_view kBanner = "%%matrixmarket";
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  return lower_case(text.substr(0, kBanner.size())) == kBanner;
}

WrittenMatrix read_matrix_market(std::shared_ptr<const Source> source) {
  return MatrixMarketReader{std::move(source)}.read();
}

}  // namespace zerovar::detail
