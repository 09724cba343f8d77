// Reading the fields of JANI's objects. Each function throws InputError for a missing field, or a
// value of the wrong kind.
#pragma once

#include <initializer_list>
#include <span>
#include <string_view>

#include "tree_value.hpp"

namespace zerovar::detail {

const TreeValue& field(const TreeValue& object, std::string_view key);

/// The items of an array, or none if the field is absent.
std::span<const TreeValue> items_of(const TreeValue& object, std::string_view key);

/// False if the field is absent.
bool flag_of(const TreeValue& object, std::string_view key);

Name name_in(const TreeValue& string);

/// Refuses other keys, since a misspelt one would change the model. "comment", and "x-" for a
/// tool's own notes, are always allowed.
void allow_keys(const TreeValue& object, std::initializer_list<std::string_view> keys);

/// Refuses the field by name, if it is there. `what` is in the plural.
void refuse_field(const TreeValue& object, std::string_view key, std::string_view what);

}  // namespace zerovar::detail
