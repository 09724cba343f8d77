// Python's values as the library's.
#pragma once

#include <nanobind/nanobind.h>

#include <string>
#include <string_view>

#include <zerovar/simulation/options.hpp>

#include "tree_value.hpp"

namespace zerovar::python {

namespace nb = nanobind;

/// Bytes that are not UTF-8 become U+FFFD.
nb::str to_python(std::string_view text);

/// Dicts, lists, numbers and strings, as a problem file would have them under `key`. `path` names
/// the value in messages.
detail::TreeValue tree_of(nb::handle value, const std::string& path, const std::string& key);

Method method_of(const std::string& name);

/// Raises TypeError for a name that is no option, or a value of the wrong type.
Options options_of(const nb::dict& given);

}  // namespace zerovar::python
