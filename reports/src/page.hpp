// The shape of an HTML report. Whatever is not named `html` is text, and is escaped here.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plots/figures.hpp"
#include "summary.hpp"

namespace zerovar::detail {

std::string html_page(std::string_view title, std::string_view html);
std::string html_section(std::string_view heading, std::string_view html);
/// On a narrow screen, one above the other.
std::string html_side_by_side(std::string_view left_html, std::string_view right_html);

// Each of these is "" if it has nothing to show.
std::string html_facts(const Facts& facts);
std::string html_table(const Table& table);
std::string html_figures(const std::vector<Figure>& figures);

}  // namespace zerovar::detail
