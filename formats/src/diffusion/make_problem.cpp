// A Diffusion is read as the tables that a problem file would have.
#include <fmt/core.h>

#include <cmath>
#include <utility>

#include <zerovar/formats/diffusion.hpp>

#include "model_text.hpp"

namespace zerovar {
namespace detail {
namespace {

TreeValue field_text(const std::string& field, const std::string& key, const std::string& text) {
  return flag_value(key.empty() ? field : field + "." + key, key, text);
}

TreeValue field_number(const std::string& field, const std::string& key, double number) {
  TreeValue value = field_text(field, key, fmt::format("{}", number));
  if (std::isnan(number)) throw error_at(value.place, "this is not a number");
  value.kind = TreeValue::Kind::number;
  return value;
}

TreeValue field_list(TreeValue::Kind kind, const std::string& key,
                     std::vector<TreeValue> items = {}) {
  TreeValue value = flag_value("Diffusion", key, key);
  value.kind = kind;
  value.items = std::move(items);
  return value;
}

TreeValue correlation_field(const std::vector<std::vector<double>>& rows) {
  if (rows.size() == 1 && rows[0].size() == 1)
    return field_number("Diffusion", "correlation", rows[0][0]);
  TreeValue matrix = field_list(TreeValue::Kind::array, "correlation");
  for (const std::vector<double>& row : rows) {
    TreeValue& items = matrix.items.emplace_back(field_list(TreeValue::Kind::array, "correlation"));
    for (const double entry : row) items.items.push_back(field_number("correlation", "", entry));
  }
  return matrix;
}

TreeValue file_of(const zerovar::Diffusion& diffusion,
                  const std::map<std::string, std::string>& keys) {
  using enum TreeValue::Kind;
  TreeValue constants = field_list(table, "constants");
  for (const auto& [name, value] : diffusion.constants)
    constants.items.push_back(field_number("constants", name, value));
  TreeValue start = field_list(table, "start");
  for (const auto& [name, value] : diffusion.start)
    start.items.push_back(field_number("start", name, value));
  TreeValue equations = field_list(array, "equations");
  for (const std::string& text : diffusion.equations)
    equations.items.push_back(field_text("equations", "", text));
  TreeValue reflect = field_list(table, "reflect");
  for (const auto& [name, ends] : diffusion.reflect) {
    reflect.items.push_back(field_list(
        array, name,
        {field_number("reflect", name, ends.first), field_number("reflect", name, ends.second)}));
  }
  TreeValue question = field_list(table, "question");
  for (const auto& [key, text] : keys) question.items.push_back(field_text("question", key, text));

  TreeValue model = field_list(table, "model",
                               {field_text("Diffusion", "type", "diffusion"), equations, reflect});
  if (!start.items.empty()) model.items.push_back(start);
  if (!diffusion.correlation.empty())
    model.items.push_back(correlation_field(diffusion.correlation));
  return field_list(table, "", {constants, model, question});
}

}  // namespace
}  // namespace detail

Problem make_problem(const Diffusion& diffusion,
                     const std::map<std::string, std::string>& question) {
  return detail::only_problem_of(
      detail::read_problem_tables(detail::file_of(diffusion, question), {}, {}), "Diffusion");
}

}  // namespace zerovar
