// The [model] table of a problem file.
#pragma once

#include <filesystem>

#include "chain_text.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// The files that it names are looked for in `folder`. The table must outlive the result.
ChainText read_model_table(const TreeValue& model, const std::filesystem::path& folder,
                           const Warn& warn);

}  // namespace zerovar::detail
