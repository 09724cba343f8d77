// A question given by keys, in a [[question]] table, as flags, or both. Flags are read into the
// table that a file would have.
#pragma once

#include <map>
#include <string>

#include "tree_value.hpp"

namespace zerovar::detail {

/// Throws InputError for an unknown key, and for a name that is no string.
void check_question_keys(const TreeValue& question);

/// Throws InputError for an unknown key, and for one that may not be repeated and is.
TreeValue question_from_flags(const std::multimap<std::string, std::string>& flags);

/// Whether the key says how to answer a question, and not what is asked.
bool is_advice_key(std::string_view key);

/// The question with the keys of `flags` in place of its own.
TreeValue overridden(TreeValue question, const TreeValue& flags);

/// In double quotes, like a property's; "" if it has none.
Name question_name(const TreeValue& question);

/// "horizon: 10; terminal: x > 2".
std::string question_on_one_line(const TreeValue& question);

/// The values under a key that may be repeated: an array's items, or the value alone.
std::span<const TreeValue> each_value(const TreeValue* value);

}  // namespace zerovar::detail
