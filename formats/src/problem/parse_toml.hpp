// The one place that knows toml++.
#pragma once

#include <memory>

#include "tree_value.hpp"

namespace zerovar::detail {

/// The top table. Throws InputError if the text is not TOML, or is too large or too deeply nested.
TreeValue parse_toml(std::shared_ptr<const Source> source);

}  // namespace zerovar::detail
