// The one place that knows toml++.
#pragma once

#include <memory>

#include "problem/toml_value.hpp"

namespace zerovar::detail {

/// The top table. Throws InputError if the text is not TOML, or is too large or too deeply nested.
TomlValue parse_toml(std::shared_ptr<const Source> source);

}  // namespace zerovar::detail
