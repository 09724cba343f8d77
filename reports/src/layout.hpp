// The shape of a text report: a heading, rows of a label and a value, and tables.
#pragma once

#include <string>
#include <string_view>

#include "summary.hpp"

namespace zerovar::detail {

/// "name: question", or the question alone, and a newline.
std::string report_heading(std::string_view name, std::string_view question);

/// An indented label with its value beside it. Further lines of the value align with its first.
std::string report_row(std::string_view label, std::string_view value);
std::string report_rows(const Facts& facts);

/// Aligned columns, with the rows' marks in the margin and the key below.
std::string report_table(const Table& table);

}  // namespace zerovar::detail
