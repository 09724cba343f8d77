#include "matrix/decimal_marks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace zerovar::detail {
namespace {

/// Whether the cell's mark might separate thousands, as in 1,250.
bool may_group_digits(std::string_view cell) {
  cell.remove_prefix(std::min(cell.find_first_of("0123456789"), cell.size()));
  const std::size_t mark = cell.find_first_of(",.");
  const std::size_t end = std::min(cell.find_first_not_of("0123456789", mark + 1), cell.size());
  return mark <= 3 && end == mark + 4 && !cell.starts_with('0') &&
         cell.find_first_of("eE") == std::string_view::npos;
}

}  // namespace

void DecimalMarks::note(std::string_view cell) {
  if (cell.find('.') != std::string_view::npos) with_point_ = cell;
  if (cell.find(',') != std::string_view::npos) with_comma_ = cell;
  if (!is_decimal_ && cell.find_first_of(",.") != std::string_view::npos)
    is_decimal_ = !may_group_digits(cell);
}

void DecimalMarks::check(const std::shared_ptr<const Source>& source, char separator) const {
  if (!with_comma_.empty() && !with_point_.empty()) {
    throw error_at(place_within(source, with_comma_),
                   fmt::format("this number has a comma, but the one at {} has a point; use one "
                               "decimal mark, and none for thousands",
                               position_of(place_within(source, with_point_))));
  }
  // Semicolons come from the countries where a point marks thousands.
  const std::string_view doubtful =
      with_comma_.empty() && separator == ';' ? with_point_ : with_comma_;
  if (doubtful.empty() || is_decimal_) return;
  throw error_at(place_within(source, doubtful),
                 "this mark may set off decimals or thousands; add a 0 after the decimals, or "
                 "remove it from the thousands");
}

}  // namespace zerovar::detail
