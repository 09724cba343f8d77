#pragma once

#include <memory>

#include "tree_value.hpp"

namespace zerovar::detail {

/// Throws InputError for a syntax error, a repeated key, or a document beyond the limits.
TreeValue parse_json(const std::shared_ptr<const Source>& source);

}  // namespace zerovar::detail
