#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <variant>

#include <zerovar/reports/report.hpp>

#include "digits.hpp"
#include "record.hpp"
#include "terminal_safe.hpp"
#include "wording.hpp"

namespace zerovar {
namespace {

using detail::all_digits;
using detail::Record;

/// Quoted as RFC 4180 has it. Spreadsheets run a formula even in quotes, and some skip blanks to
/// find one, but an apostrophe makes it text.
std::string csv_text(std::string_view text) {
  std::string safe = detail::terminal_safe_cell(text);
  const std::size_t first = safe.find_first_not_of(" \n");
  const bool is_formula = first != std::string::npos && safe.find_first_of("=+-@") == first;
  if (is_formula || text.starts_with('\t') || text.starts_with('\r')) safe.insert(0, "'");
  // In some locales a semicolon ends a cell.
  if (safe.find_first_of(",;\"\n") == std::string::npos) return safe;

  std::string quoted = "\"";
  for (const char character : safe) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

struct CsvOfField {
  std::string operator()(std::monostate /*unknown*/) const { return ""; }
  std::string operator()(bool truth) const { return truth ? "true" : "false"; }
  std::string operator()(std::uint64_t count) const { return std::to_string(count); }
  std::string operator()(Number value) const { return all_digits(value); }
  std::string operator()(const Interval& interval) const {
    return all_digits(interval.low) + ',' + all_digits(interval.high);
  }
  std::string operator()(const std::string& text) const { return csv_text(text); }
  std::string operator()(const std::vector<std::string>& list) const {
    return csv_text(detail::joined(list, " | "));
  }
};

std::string csv_header(const Record& record) {
  std::vector<std::string> cells;
  for (const auto& [name, value] : record) {
    const bool has_two_ends = std::holds_alternative<Interval>(value);
    cells.push_back(has_two_ends ? fmt::format("{0}_low,{0}_high", name) : name);
  }
  return detail::joined(cells, ",") + '\n';
}

std::string csv_line(const Record& record) {
  std::vector<std::string> cells;
  for (const detail::Field& field : record) cells.push_back(std::visit(CsvOfField{}, field.value));
  return detail::joined(cells, ",") + '\n';
}

/// A column for each swept constant, before all the others.
class ConstantColumns {
 public:
  explicit ConstantColumns(const auto& answers) {
    for (const auto& answer : answers) {
      for (const auto& [name, value] : answer.constants) names_.insert(name);
    }
  }

  /// With the header of the other columns.
  [[nodiscard]] std::string header(const std::string& others) const {
    const std::string taken = ',' + others.substr(0, others.size() - 1) + ',';
    std::string cells;
    for (const std::string& name : names_) {
      const bool is_taken = taken.find(',' + name + ',') != std::string::npos;
      cells += csv_text(is_taken ? name + " (constant)" : name) + ',';
    }
    return cells + others;
  }

  [[nodiscard]] std::string cells(const detail::Constants& constants) const {
    std::string cells;
    for (const std::string& name : names_) {
      if (const auto found = constants.find(name); found != constants.end())
        cells += detail::number_in_text(found->second) ? found->second : csv_text(found->second);
      cells += ',';
    }
    return cells;
  }

 private:
  std::set<std::string> names_;
};

Record record_with_plain(const Study& study, const StudyRow& row) {
  Record record = detail::record_of(study, row);
  for (detail::Field& field : detail::plain_record_of(study)) record.push_back(std::move(field));
  return record;
}

std::vector<std::string> variables_of_all(std::span<const Solution> solutions) {
  std::vector<std::string> names;
  for (const Solution& solution : solutions) {
    for (const std::string& name : solution.variables) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  return names;
}

/// There may be millions of states, so these lines do without records.
void add_state_lines(std::string& csv, const Solution& solution, std::string_view start,
                     const std::vector<std::string>& variables) {
  std::vector<std::size_t> places;
  places.reserve(variables.size());
  for (const std::string& name : variables) {
    places.push_back(std::ranges::find(solution.variables, name) - solution.variables.begin());
  }
  for (const auto& [state, u, residual] : solution.states) {
    csv += start;
    for (const std::size_t place : places) {
      if (place < state.size()) csv += all_digits(state[place]);
      csv += ',';
    }
    csv.append(all_digits(u)).append(",").append(all_digits(residual)).append("\n");
  }
}

}  // namespace

std::string to_csv(std::span<const Result> results) {
  const ConstantColumns constants{results};
  std::string csv = constants.header(csv_header(detail::record_of(Result{})));
  for (const Result& result : results)
    csv += constants.cells(result.constants) + csv_line(detail::record_of(result));
  return csv;
}

std::string to_csv(std::span<const Solution> solutions) {
  const bool has_several = solutions.size() > 1;
  const std::vector<std::string> variables = variables_of_all(solutions);
  std::string csv = has_several ? "question," : "";
  for (const std::string& name : variables) {
    const bool is_taken = name == "u" || name == "residual" || name == "question";
    csv += csv_text(is_taken ? name + " (variable)" : name) + ',';
  }
  const ConstantColumns constants{solutions};
  csv = constants.header(csv + "u,residual\n");
  for (const Solution& solution : solutions) {
    const std::string question =
        csv_text(solution.name.empty() ? solution.question : solution.name);
    add_state_lines(csv, solution,
                    constants.cells(solution.constants) + (has_several ? question + ',' : ""),
                    variables);
  }
  return csv;
}

std::string to_csv(std::span<const Study> studies) {
  const ConstantColumns constants{studies};
  std::string csv = constants.header(csv_header(record_with_plain({}, {})));
  for (const Study& study : studies) {
    for (const StudyRow& row : study.rows)
      csv += constants.cells(study.constants) + csv_line(record_with_plain(study, row));
  }
  return csv;
}

}  // namespace zerovar
