// A question given by keys, in a [[question]] table, as flags, or both. Flags are read into the
// table that a file would have.
#pragma once

#include <map>
#include <string>

#include "problem/toml_value.hpp"

namespace zerovar::detail {

/// Throws InputError for an unknown key, and for a name that is no string.
void check_question_keys(const TomlValue& question);

/// Throws InputError for an unknown key, and for one that may not be repeated and is.
TomlValue question_from_flags(const std::multimap<std::string, std::string>& flags);

/// Whether the key says how to answer a question, and not what is asked.
bool is_advice_key(std::string_view key);

/// The question with the keys of `flags` in place of its own.
TomlValue overridden(TomlValue question, const TomlValue& flags);

/// In double quotes, like a property's; "" if it has none.
Name question_name(const TomlValue& question);

/// "horizon: 10; terminal: x > 2".
std::string question_on_one_line(const TomlValue& question);

/// The values under a key that may be repeated: an array's items, or the value alone.
std::span<const TomlValue> each_value(const TomlValue* value);

}  // namespace zerovar::detail
