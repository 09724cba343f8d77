// Guessing what a misspelt name was meant to be.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace zerovar::detail {

/// " (did you mean 'q2'?)" for the nearest of `known`, to end a message with; "" if none is near.
std::string did_you_mean(std::string_view name, std::span<const std::string> known);

/// 'name', unless it is in double quotes already.
std::string in_quotes(std::string_view name);

}  // namespace zerovar::detail
