// The library parses, and tells of each token. It does not say where that is, so we follow along.
#include "jani/parse_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <utility>
#include <vector>

#include "limits.hpp"

namespace zerovar::detail {
namespace {

class JsonTreeBuilder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  explicit JsonTreeBuilder(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

  TreeValue take() && { return std::move(open_.front().items.front()); }

  bool null() override { return add_word(Kind::null); }
  bool boolean(bool /*value*/) override { return add_word(Kind::boolean); }
  bool number_integer(number_integer_t /*value*/) override { return add_word(Kind::number); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return add_word(Kind::number); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override {
    return add_word(Kind::number);
  }
  bool binary(binary_t& /*value*/) override { return false; }
  bool string(string_t& text) override {
    open_.back().items.push_back(value_at(Kind::string, pass_string(), std::move(text)));
    return true;
  }
  bool key(string_t& text) override {
    key_ = {std::move(text), pass_string()};
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::array); }
  bool end_object() override {
    refuse_repeated_keys(open_.back());
    return close();
  }
  bool end_array() override { return close(); }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    std::string_view cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find(' ') + 1);
    constexpr std::size_t kLongestCause = 120;
    cause = cause.substr(0, std::min(cause.find("; last read"), kLongestCause));
    const std::size_t offset = std::min(std::max<std::size_t>(position, 1) - 1, text().size());
    throw error_at({source_, offset, 1}, fmt::format("this is not valid JSON: {}", cause));
  }

 private:
  using Kind = TreeValue::Kind;

  [[nodiscard]] std::string_view text() const { return source_->text; }
  [[nodiscard]] std::size_t next_token() const {
    return text().find_first_not_of(" \t\n\r,:", passed_);
  }

  Place pass(std::size_t start, std::size_t end) {
    passed_ = std::min(end, text().size());
    return {source_, start, passed_ - start};
  }

  Place pass_string() {
    const std::size_t start = next_token();
    std::size_t end = start + 1;
    while (text()[end] != '"') end += text()[end] == '\\' ? 2 : 1;
    return pass(start, end + 1);
  }

  TreeValue value_at(Kind kind, const Place& place, std::string content = "") {
    if (++count_ > kMostTreeNodes)
      throw error_at(place, fmt::format("the file holds more than {} values", kMostTreeNodes));
    return {.kind = kind,
            .place = place,
            .key = std::exchange(key_, {}),
            .content = {std::move(content)}};
  }

  bool add_word(Kind kind) {
    const std::size_t start = next_token();
    const Place place = pass(start, text().find_first_not_of("+-.0123456789Eaeflnrstu", start));
    open_.back().items.push_back(value_at(kind, place, std::string{text_at(place)}));
    return true;
  }

  bool open(Kind kind) {
    const Place place = pass(next_token(), next_token() + 1);
    if (open_.size() > kDeepestExpression) {
      throw error_at(
          place, fmt::format("the JSON is nested more than {} levels deep", kDeepestExpression));
    }
    open_.push_back(value_at(kind, place));
    return true;
  }

  bool close() {
    TreeValue value = std::move(open_.back());
    open_.pop_back();
    value.place = pass(value.place.offset, next_token() + 1);
    value.items.shrink_to_fit();
    open_.back().items.push_back(std::move(value));
    return true;
  }

  static void refuse_repeated_keys(const TreeValue& object) {
    std::map<std::string_view, const Place*> places;
    for (const TreeValue& item : object.items) {
      const auto [first, is_new] = places.emplace(item.key.text, &item.key.place);
      if (!is_new) throw duplicate("the key", item.key, *first->second);
    }
  }

  std::shared_ptr<const Source> source_;
  std::vector<TreeValue> open_{1};  // The first stands above the document.
  Name key_;                        // Of the next value.
  std::size_t passed_ = 0;          // Bytes.
  std::size_t count_ = 0;
};

}  // namespace

TreeValue parse_json(const std::shared_ptr<const Source>& source) {
  JsonTreeBuilder builder{source};
  nlohmann::json::sax_parse(source->text, &builder);
  return std::move(builder).take();
}

}  // namespace zerovar::detail
