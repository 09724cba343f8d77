#include "layout.hpp"

#include <fmt/core.h>

#include "terminal_safe.hpp"

namespace zerovar::detail {

std::string report_heading(std::string_view name, std::string_view question) {
  return terminal_safe_line(fmt::format("{}{}{}", name, name.empty() ? "" : ": ", question)) + '\n';
}

std::string report_row(std::string_view label, std::string_view value) {
  const std::string start = fmt::format("  {:<9} ", label);
  std::string row =
      terminal_safe_lines(value.empty() ? "-" : value, std::string(start.size(), ' '));
  return row.replace(0, start.size(), start);
}

}  // namespace zerovar::detail
