#include "problem/model_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "matrix/csv_matrix.hpp"
#include "matrix/matrix_chain.hpp"
#include "matrix/matrix_market.hpp"
#include "problem/named_file.hpp"

namespace zerovar::detail {
namespace {

WrittenMatrix matrix_in_file(const TreeValue& name, const std::filesystem::path& folder) {
  if (has_matrix_market_banner(name.content.text))
    return read_matrix_market(std::make_shared<const Source>(Source{"matrix", name.content.text}));
  auto source = read_named_file(name, folder, kMostDataMegabytes);
  const bool is_matrix_market =
      has_matrix_market_banner(source->text) || lower_case(source->name).ends_with(".mtx");
  return is_matrix_market ? read_matrix_market(std::move(source))
                          : read_csv_matrix(std::move(source));
}

WrittenMatrix matrix_in_place(const TreeValue& rows, Scope& scope) {
  expect_kind(rows, TreeValue::Kind::array, "an array of rows, or the name of a file");
  if (rows.items.empty()) throw error_at(rows.place, "the matrix has no rows");
  WrittenMatrix matrix{.place = rows.key.place, .size = rows.items.size()};
  const std::size_t width = rows.items.front().items.size();
  for (std::size_t i = 0; i < matrix.size; ++i) {
    const TreeValue& row =
        expect_kind(rows.items[i], TreeValue::Kind::array, "a row such as [0.5, 0.5]");
    if (row.items.size() != width) throw ragged_row(row.place, row.items.size(), width);
    for (std::size_t j = 0; j < width; ++j) {
      matrix.add_dense(i, j, number_in(row.items[j], scope, "an entry of the matrix"),
                       text_at(row.items[j].place));
    }
  }
  if (width != matrix.size) throw not_square(matrix.place, matrix.size, width);
  return matrix;
}

ChainText matrix_model(const TreeValue& model, const std::filesystem::path& folder, Time time) {
  if (const TreeValue* file = model.find("file")) {
    throw error_at(file->key.place,
                   "'file' names a model, which has its own type; remove 'type', or name a "
                   "matrix's file in 'matrix'");
  }
  const TreeValue* matrix = model.find("matrix");
  if (matrix == nullptr)
    throw error_at(model.place, "the model needs a 'matrix': its rows, or the name of a file");
  return {.build = [matrix, folder, time](Scope& scope) {
    scope.define({"x"}, {Type::integer, Expression::variable(0)});
    const bool is_file = matrix->kind == TreeValue::Kind::string;
    return build_matrix_chain(
        is_file ? matrix_in_file(*matrix, folder) : matrix_in_place(*matrix, scope), time);
  }};
}

ChainText file_model(const TreeValue& model, const std::filesystem::path& folder,
                     const Warn& warn) {
  if (const TreeValue* matrix = model.find("matrix")) {
    throw error_at(
        matrix->key.place,
        R"(a matrix needs type = "dtmc" if it holds probabilities, or type = "ctmc" if it holds rates)");
  }
  const TreeValue* file = model.find("file");
  if (file == nullptr)
    throw error_at(model.place,
                   "the model needs a 'type' and a 'matrix', or else the 'file' of a PRISM, JANI "
                   "or SBML model");
  return any_chain_text(read_named_file(*file, folder, kMostModelMegabytes), warn);
}

/// A new type of model is one more case here, with a function that checks its keys and reads them.
ChainText model_of_type(const TreeValue& model, const std::filesystem::path& folder,
                        const Warn& warn) {
  const TreeValue* type = model.find("type");
  const std::string name =
      type == nullptr ? "" : expect_kind(*type, TreeValue::Kind::string, "a string").content.text;
  const auto of = [&](auto subject) {
    return ChainText{.subject = [&model, folder, warn, subject](Scope& scope) {
      return subject(ModelTable{&model, folder, warn}, scope);
    }};
  };
  if (name == "diffusion") return of(diffusion_subject);
  if (name == "queue" || name == "random-walk") return of(walk_subject);
  if (name == "path") return of(path_subject);
  if (type != nullptr && name != "dtmc" && name != "ctmc") {
    throw unknown_word(
        "type of model", {name, type->place},
        std::vector<std::string>{"dtmc", "ctmc", "diffusion", "queue", "random-walk", "path"});
  }
  for (const auto& [key, its_type] :
       {std::pair{"equations", "diffusion"}, {"service", "queue"}, {"increment", "random-walk"}}) {
    if (const TreeValue* value = model.find(key))
      throw error_at(value->key.place, fmt::format(R"('{}' needs type = "{}")", key, its_type));
  }
  check_keys(model, std::vector<std::string>{"type", "matrix", "file", "start"});
  if (type == nullptr) return file_model(model, folder, warn);
  return matrix_model(model, folder, name == "dtmc" ? Time::discrete : Time::continuous);
}

void start_variable(Variable& variable, const TreeValue& value, Scope& scope) {
  const Typed start = with_narrowest_type(scope.resolve(expression_in(value)));
  const std::string role = fmt::format("the start value of '{}'", variable.name);
  start_at(variable, use_constant(start, variable.is_boolean ? Type::boolean : Type::integer, role),
           value.place);
}

void set_start(std::vector<Variable>& variables, const TreeValue& start, Scope& scope) {
  if (start.kind != TreeValue::Kind::table && variables.size() == 1) {
    start_variable(variables.front(), start, scope);
    return;
  }
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const Variable& variable : variables) names.push_back(variable.name);
  for (const TreeValue& value :
       expect_kind(start, TreeValue::Kind::table, "a table such as { x = 0, y = 2 }").items) {
    const auto variable = std::ranges::find(variables, value.key.text, &Variable::name);
    if (variable == variables.end()) throw unknown_word("variable", value.key, names);
    start_variable(*variable, value, scope);
  }
}

}  // namespace

ChainText read_model_table(const TreeValue& model, const std::filesystem::path& folder,
                           const Warn& warn) {
  ChainText text = model_of_type(
      expect_kind(model, TreeValue::Kind::table, "a table, written [model]"), folder, warn);
  if (const TreeValue* start = model.find("start"); start != nullptr && text.build) {
    text.build = [build = std::move(text.build), start](Scope& scope) {
      BuiltChain built = build(scope);
      set_start(built.chain.variables, *start, scope);
      return built;
    };
  }
  return text;
}

}  // namespace zerovar::detail
