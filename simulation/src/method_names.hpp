// The methods that can be asked for, as the fronts spell them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <zerovar/simulation/options.hpp>

namespace zerovar::detail {

std::optional<Method> method_named(std::string_view name);

std::vector<std::string> method_names();

}  // namespace zerovar::detail
