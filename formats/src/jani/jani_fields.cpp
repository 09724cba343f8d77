#include "jani/jani_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

namespace zerovar::detail {
namespace {

const TreeValue& as_object(const TreeValue& value) {
  return expect_kind(value, TreeValue::Kind::object, "an object");
}

}  // namespace

const TreeValue& field(const TreeValue& object, std::string_view key) {
  if (const TreeValue* value = as_object(object).find(key)) return *value;
  throw error_at(object.place, fmt::format("this object needs the key '{}'", key));
}

std::span<const TreeValue> items_of(const TreeValue& object, std::string_view key) {
  const TreeValue* array = as_object(object).find(key);
  if (array == nullptr) return {};
  return expect_kind(*array, TreeValue::Kind::array, "an array").items;
}

bool flag_of(const TreeValue& object, std::string_view key) {
  const TreeValue* flag = as_object(object).find(key);
  return flag != nullptr &&
         expect_kind(*flag, TreeValue::Kind::boolean, "true or false").content.text == "true";
}

Name name_in(const TreeValue& string) {
  return {expect_kind(string, TreeValue::Kind::string, "a name in quotes").content.text,
          string.place};
}

void allow_keys(const TreeValue& object, std::initializer_list<std::string_view> keys) {
  for (const TreeValue& item : as_object(object).items) {
    const std::string& key = item.key.text;
    if (key == "comment" || key.starts_with("x-") || std::ranges::count(keys, key) > 0) continue;
    throw unknown_word("key", item.key, std::vector<std::string>{keys.begin(), keys.end()});
  }
}

void refuse_field(const TreeValue& object, std::string_view key, std::string_view what) {
  if (const TreeValue* value = as_object(object).find(key))
    throw error_at(value->key.place, fmt::format("{} ('{}') are not supported", what, key));
}

}  // namespace zerovar::detail
