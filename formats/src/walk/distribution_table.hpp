#pragma once

#include <filesystem>
#include <vector>

#include "tree_value.hpp"
#include "walk/distribution.hpp"

namespace zerovar::detail {

/// From a table such as { distribution = "gamma", shape = 2, rate = 1.6 }. A file that it names is
/// looked for in `folder`, and added to `files`. A time is never negative, unless it is normal.
Distribution read_distribution(const TreeValue& table, bool is_time, Scope& scope,
                               const std::filesystem::path& folder,
                               std::vector<std::filesystem::path>& files);

}  // namespace zerovar::detail
