#pragma once

#include <string>
#include <string_view>

namespace zerovar::detail {

/// The text as one line that cannot act on a terminal: white space becomes a blank, and any other
/// control character, or byte that is not UTF-8, becomes '?'.
std::string terminal_safe_line(std::string_view text);

/// The same for text of several lines, such as an error with its underlined source. Each line
/// starts with `indent` and ends with a newline.
std::string terminal_safe_lines(std::string_view text, std::string_view indent = "");

/// The same with newlines only between the lines, for a cell of a table.
std::string terminal_safe_cell(std::string_view text);

}  // namespace zerovar::detail
