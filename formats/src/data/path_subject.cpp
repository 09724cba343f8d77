// A path that was observed, as the subject of passage times.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "data/data_table.hpp"
#include "problem/key_checks.hpp"
#include "problem/named_file.hpp"
#include "problem/passage_keys.hpp"
#include "problem/question_keys.hpp"
#include "subject.hpp"

namespace zerovar::detail {
namespace {

/// "in repair" is in_repair in an expression.
std::string as_name(std::string_view text) {
  std::string name{text};
  std::ranges::replace_if(name, [](char letter) { return letter == ' ' || letter == '-'; }, '_');
  return name;
}

class PathReader {
 public:
  /// `keys` may be empty.
  PathReader(const std::shared_ptr<const Source>& file, const TreeValue& keys, Scope& scope)
      : table_(file), keys_(&keys), scope_(&scope) {}

  ObservedPath read() && {
    const auto time = column_for("time", {"t", "time"});
    const auto path = column_for("path", {"path"});
    std::vector<std::size_t> columns;
    for (const TreeValue& column : each_value(keys_->find("column")))
      columns.push_back(table_.find(column));
    for (std::size_t i = 0; i < table_.columns() && keys_->find("column") == nullptr; ++i) {
      if (i != time && i != path) columns.push_back(i);
    }
    if (columns.empty()) throw error_at(table_.whole(), "no column of this file holds a state");
    read_states(columns);
    if (path) cut_into_paths(table_.cells(*path));
    if (time) read_times(*time);
    if (const TreeValue* start = keys_->find("start")) read_start(*start);
    return std::move(path_);
  }

 private:
  /// The column that the key names, or else one with a usual name.
  [[nodiscard]] std::optional<std::size_t> column_for(
      std::string_view key, std::initializer_list<std::string_view> usual) const {
    if (const TreeValue* column = keys_->find(key)) return table_.find(*column);
    for (std::size_t i = 0; i < table_.names().size(); ++i) {
      if (std::ranges::count(usual, lower_case(table_.names()[i])) > 0) return i;
    }
    return std::nullopt;
  }

  void read_states(std::span<const std::size_t> columns) {
    const std::size_t rows = table_.cells(columns.front()).size();
    path_.states.resize(rows * columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      std::string name = table_.names().empty() ? "" : as_name(table_.names()[columns[i]]);
      if (!can_be_name(name)) name = columns.size() == 1 ? "x" : fmt::format("x{}", i + 1);
      scope_->define({name, table_.whole()}, {Type::real, Expression::variable(i)});
      const std::vector<double> values = values_in(columns[i]);
      expect_rows(columns[i], values.size(), rows);
      for (std::size_t row = 0; row < rows; ++row)
        path_.states[row * columns.size() + i] = values[row];
      path_.variables.push_back(
          {name, values.front(), std::ranges::min(values), std::ranges::max(values)});
    }
  }

  /// States may be words, each of which then becomes a constant.
  std::vector<double> values_in(std::size_t column) {
    const DataTable::Cells cells = table_.cells(column);
    if (parse_cell(cells.front())) return table_.numbers(column);
    std::vector<double> values;
    values.reserve(cells.size());
    for (const std::string_view cell : cells) {
      const auto [word, is_new] = words_.try_emplace(cell, static_cast<double>(words_.size()));
      if (is_new) {
        const Name name{as_name(cell), table_.place_of(cell)};
        check_name(name, "state");
        const auto [first, is_first] = spellings_.try_emplace(lower_case(name.text), cell);
        if (!is_first) {
          throw error_at(
              name.place,
              fmt::format("this state is spelt '{}' earlier; spell it one way", first->second));
        }
        scope_->define(name, {Type::real, word->second});
      }
      values.push_back(word->second);
    }
    return values;
  }

  void expect_rows(std::size_t column, std::size_t found, std::size_t rows) const {
    if (found == rows) return;
    throw error_at(table_.place_of(table_.cells(column).back()),
                   fmt::format("this column has {} values, but another has {}", found, rows));
  }

  void cut_into_paths(const DataTable::Cells& labels) {
    if (labels.size() != path_.rows())
      throw error_at(table_.place_of(labels.back()), "every row needs the number of its path");
    for (std::size_t row = 1; row < labels.size(); ++row) {
      if (labels[row] != labels[row - 1]) path_.first_rows.push_back(row);
    }
  }

  void read_times(std::size_t column) {
    path_.times = table_.numbers(column);
    expect_rows(column, path_.times.size(), path_.rows());
    std::optional<double> first_step;
    for (std::size_t row = 1; row < path_.rows(); ++row) {
      if (std::ranges::binary_search(path_.first_rows, row)) continue;
      const double step = path_.times[row] - path_.times[row - 1];
      if (!first_step) first_step = step;
      path_.is_timed = path_.is_timed || std::abs(step - *first_step) > 1e-4 * *first_step;
      if (path_.times[row] >= path_.times[row - 1]) continue;
      throw error_at(table_.place_of(table_.cells(column)[row]),
                     "the time goes back here; sort the rows, or tell separate paths apart in a "
                     "column named 'path'");
    }
  }

  void read_start(const TreeValue& start) {
    std::vector<Variable>& variables = path_.variables;
    if (start.kind != TreeValue::Kind::table && variables.size() == 1) {
      variables.front().start = number_in(start, *scope_, "the start");
      return;
    }
    std::vector<std::string> names(variables.size());
    std::ranges::transform(variables, names.begin(), &Variable::name);
    check_keys(expect_kind(start, TreeValue::Kind::table, "a table such as { x = 0, y = 2 }"),
               names);
    for (Variable& variable : variables) {
      if (const TreeValue* value = start.find(variable.name))
        variable.start = number_in(*value, *scope_, "the start");
    }
  }

  DataTable table_;
  const TreeValue* keys_;
  Scope* scope_;
  ObservedPath path_{.variables = {}, .first_rows = {0}};
  std::map<std::string_view, double> words_;
  std::map<std::string, std::string_view> spellings_;
};

Subject subject_of(const std::shared_ptr<const Source>& file, const TreeValue& keys, Scope& scope) {
  const auto path = std::make_shared<const ObservedPath>(PathReader{file, keys, scope}.read());
  Model model{
      .type = "path",
      .description = fmt::format("{} rows in {} path{}", path->rows(), path->first_rows.size(),
                                 path->first_rows.size() == 1 ? "" : "s")};
  for (const Variable& variable : path->variables) {
    model.variables.push_back({variable.name,
                               fmt::format("[{}, {}]", variable.lowest, variable.highest),
                               fmt::format("{}", variable.start)});
  }
  const auto lower = [path, &scope](const QuestionText& question) {
    const TreeValue& asked =
        keys_of(question, "an observed path", "--measure passage-time --until 'x = 3'");
    if (measure_in(asked) != MeasureKey::passage_time)
      throw error_at(asked.place, "an observed path answers only the measure 'passage-time'");
    const PassageTime passage = read_passage(asked, path->variables.size(), scope);
    const Total total{.phases = {{.until = 1, .exit = passage.function}}};
    return ProblemData{
        .chain = nullptr, .question = {.measure = total, .passage = passage}, .observed = path};
  };
  return {std::move(model), lower};
}

}  // namespace

Subject path_subject(const ModelTable& table, Scope& scope) {
  check_keys(*table.keys,
             std::vector<std::string>{"type", "file", "column", "time", "path", "start"});
  const TreeValue* file = table.keys->find("file");
  if (file == nullptr)
    throw error_at(table.keys->place, "an observed path needs the 'file' that holds it");
  return subject_of(read_named_file(*file, table.folder, kMostDataMegabytes), *table.keys, scope);
}

Subject observed_subject(const std::shared_ptr<const Source>& file, Scope& scope) {
  return subject_of(file, {}, scope);
}

}  // namespace zerovar::detail
