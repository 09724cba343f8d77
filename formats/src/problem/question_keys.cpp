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

void check_question_keys(const TreeValue& question) {
  check_keys(question, question_keys());
  if (const TreeValue* name = question.find("name"))
    expect_kind(*name, TreeValue::Kind::string, "a string");
}

TreeValue question_from_flags(const std::multimap<std::string, std::string>& flags) {
  for (const auto& [key, text] : flags) {
    if (std::ranges::find(question_keys(), key) == question_keys().end()) {
      throw unknown_word("key of a question", {key}, question_keys());
    }
    if (flags.count(key) > 1 && !is_advice_key(key))
      throw InputError{flag_for(key) + " is given more than once"};
  }
  TreeValue question;
  for (const std::string& key : question_keys()) {
    std::vector<TreeValue> values;
    for (auto [flag, end] = flags.equal_range(key); flag != end; ++flag) {
      values.push_back(flag_value(flag_for(key), key, flag->second));
    }
    if (values.empty()) continue;
    TreeValue& value = question.items.emplace_back(values.front());
    if (values.size() == 1) continue;
    value.kind = TreeValue::Kind::array;
    value.items = std::move(values);
  }
  if (!question.items.empty()) question.place = question.items.front().place;
  return question;
}

bool is_advice_key(std::string_view key) { return key == "approximation" || key == "control_when"; }

TreeValue overridden(TreeValue question, const TreeValue& flags) {
  std::erase_if(question.items,
                [&](const TreeValue& item) { return flags.find(item.key.text) != nullptr; });
  question.items.insert(question.items.end(), flags.items.begin(), flags.items.end());
  return question;
}

Name question_name(const TreeValue& question) {
  const TreeValue* name = question.find("name");
  if (name == nullptr || name->content.text.empty()) return {};
  return {fmt::format("\"{}\"", name->content.text), name->place};
}

std::string question_on_one_line(const TreeValue& question) {
  std::string line;
  for (const std::string& key : question_keys()) {
    if (key == "name") continue;
    for (const TreeValue& value : each_value(question.find(key))) {
      line += fmt::format("{}{}: {}", line.empty() ? "" : "; ", key,
                          with_single_spaces(value.content.text));
    }
  }
  return line;
}

std::span<const TreeValue> each_value(const TreeValue* value) {
  if (value == nullptr) return {};
  if (value->kind == TreeValue::Kind::array) return value->items;
  return {value, 1};
}

}  // namespace zerovar::detail
