#pragma once

#include <string>
#include <string_view>

namespace zerovar::detail {

/// Any bytes as text that means only itself in HTML and in SVG, also in a quoted attribute.
std::string markup_safe(std::string_view text);

}  // namespace zerovar::detail
