#include "problem/question_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace zerovar::detail {
namespace {

/// In the order in which they are shown.
const std::vector<std::string>& question_keys() {
  static const std::vector<std::string> keys{
      "measure",       "quantile",     "until",    "horizon",       "running",
      "transition",    "exit",         "terminal", "discount_rate", "discount_factor",
      "approximation", "control_when", "name"};
  return keys;
}

std::string flag_for(std::string key) {
  std::ranges::replace(key, '_', '-');
  return "--" + key;
}

std::string with_single_spaces(std::string_view text) {
  std::string line;
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) > ' ') {
      line += letter;
    } else if (!line.empty() && line.back() != ' ') {
      line += ' ';
    }
  }
  if (line.ends_with(' ')) line.pop_back();
  return line;
}

}  // namespace

void check_question_keys(const TomlValue& question) {
  check_keys(question, question_keys());
  if (const TomlValue* name = question.find("name"))
    expect_kind(*name, TomlValue::Kind::string, "a string");
}

TomlValue question_from_flags(const std::multimap<std::string, std::string>& flags) {
  for (const auto& [key, text] : flags) {
    if (std::ranges::find(question_keys(), key) == question_keys().end()) {
      throw unknown_word("key of a question", {key}, question_keys());
    }
    if (flags.count(key) > 1 && !is_advice_key(key))
      throw InputError{flag_for(key) + " is given more than once"};
  }
  TomlValue question;
  for (const std::string& key : question_keys()) {
    std::vector<TomlValue> values;
    for (auto [flag, end] = flags.equal_range(key); flag != end; ++flag) {
      values.push_back(flag_value(flag_for(key), key, flag->second));
    }
    if (values.empty()) continue;
    TomlValue& value = question.items.emplace_back(values.front());
    if (values.size() == 1) continue;
    value.kind = TomlValue::Kind::array;
    value.items = std::move(values);
  }
  if (!question.items.empty()) question.place = question.items.front().place;
  return question;
}

bool is_advice_key(std::string_view key) { return key == "approximation" || key == "control_when"; }

TomlValue overridden(TomlValue question, const TomlValue& flags) {
  std::erase_if(question.items,
                [&](const TomlValue& item) { return flags.find(item.key.text) != nullptr; });
  question.items.insert(question.items.end(), flags.items.begin(), flags.items.end());
  return question;
}

Name question_name(const TomlValue& question) {
  const TomlValue* name = question.find("name");
  if (name == nullptr || name->content.text.empty()) return {};
  return {fmt::format("\"{}\"", name->content.text), name->place};
}

std::string question_on_one_line(const TomlValue& question) {
  std::string line;
  for (const std::string& key : question_keys()) {
    if (key == "name") continue;
    for (const TomlValue& value : each_value(question.find(key))) {
      line += fmt::format("{}{}: {}", line.empty() ? "" : "; ", key,
                          with_single_spaces(value.content.text));
    }
  }
  return line;
}

std::span<const TomlValue> each_value(const TomlValue* value) {
  if (value == nullptr) return {};
  if (value->kind == TomlValue::Kind::array) return value->items;
  return {value, 1};
}

}  // namespace zerovar::detail
