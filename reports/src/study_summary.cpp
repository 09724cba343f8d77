#include <fmt/core.h>

#include <algorithm>

#include "digits.hpp"
#include "summary.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

/// A bound is rounded to its safe side: up for "<", and down for ">".
std::string observed_cell(const std::optional<Observed>& observed, int digits,
                          Rounding safe_side = Rounding::up) {
  if (!observed) return kUnknownCell;
  if (!observed->is_bound) return brief_digits(observed->value, digits);
  return (safe_side == Rounding::up ? "< " : "> ") + brief_digits(observed->value, 2, safe_side);
}

std::string seconds_cell(std::optional<double> seconds) {
  return seconds ? brief_digits(*seconds, 2) + " s" : kUnknownCell;
}

/// The name of the solver of every row, or "" if they differ.
std::string only_solver(const Study& study) {
  std::string name;
  for (const StudyRow& row : study.rows) {
    const SolverSummary* solver = solver_of(row.result);
    if (solver == nullptr) continue;
    if (!name.empty() && name != solver->name) return "";
    name = solver->name;
  }
  return name;
}

Table::Row table_row(const Study& study, const StudyRow& row) {
  const SolverSummary* solver = solver_of(row.result);
  const std::string residual =
      solver && solver->residual ? brief_digits(*solver->residual, 2) : kUnknownCell;
  const auto predicted = row.predicted_variance;
  Table::Row line{
      .cells = {
          std::string{word_for(row.result.method)}, solver ? solver->name : kUnknownCell,
          solver && solver->resolution > 0 ? grouped_digits(solver->resolution) : kUnknownCell,
          observed_cell(row.solver_error, 2), residual, observed_cell(row.variance, 3),
          predicted ? brief_digits(*predicted, 3) : kUnknownCell,
          observed_cell(row.variance_ratio, 2, Rounding::down),
          solver ? seconds_cell(solver->seconds) : kUnknownCell,
          seconds_cell(row.seconds_to_target)}};
  if (&row == recommended_row(study)) line.mark = kRecommendedMark;
  if (row.result.status == Status::unreliable) line.mark = kUnreliableMark;
  return line;
}

std::string table_key(const Table& table) {
  const auto has = [&](const char* mark) {
    return std::ranges::find(table.rows, mark, &Table::Row::mark) != table.rows.end();
  };
  std::vector<std::string> parts{"error: the solver's own", "ratio: plain variance over the row's"};
  if (has(kRecommendedMark)) parts.push_back(fmt::format("{} fastest row", kRecommendedMark));
  if (has(kUnreliableMark)) parts.push_back(fmt::format("{} unreliable", kUnreliableMark));
  return joined(parts, "; ");
}

std::string reference_text(const Study& study) {
  if (!study.reference) return "none, so the solver's error is unknown";
  const auto& [value, interval, is_proved, source] = *study.reference;
  std::string certainty = "(exact)";
  if (!is_proved || interval.low != interval.high) {
    certainty = fmt::format("in {} {}", outward_digits(interval),
                            is_proved ? "proved" : confidence_text(study.plain.result.confidence));
  }
  return fmt::format("{} {}\nsource: {}", earned_digits(value, interval), certainty, source);
}

std::string slope_text(const Slope& slope) {
  const std::string spread = slope.std_error ? fmt::format(" +/- {:.2f}", *slope.std_error) : "";
  return fmt::format("{:.2f}{} for {} with {} (log variance on log error, {} points)", slope.slope,
                     spread, word_for(slope.method), slope.solver, slope.points);
}

std::string row_title(const StudyRow& row) {
  const std::string method{word_for(row.result.method)};
  const SolverSummary* solver = solver_of(row.result);
  return solver ? fmt::format("{} with {}", method, solver_text(*solver)) : method;
}

std::string recommendation_text(const Study& study) {
  const StudyRow* best = recommended_row(study);
  if (best == nullptr) return "none: no row gave a time to the target";
  const std::string row =
      fmt::format("{}: {}", row_title(*best), seconds_cell(best->seconds_to_target));
  if (!study.plain.seconds_to_target) return row + " to the target";
  const std::string plain = seconds_cell(study.plain.seconds_to_target);
  if (!plain_is_faster(study))
    return fmt::format("{} to the target, against {} for plain", row, plain);
  return fmt::format("plain is faster than every row: {} to the target\nnext is {}", plain, row);
}

/// Rows tend to repeat each other's warnings, so each is given once, with the rows that it
/// concerns.
void add_row_warnings(Facts& facts, const Study& study) {
  struct Concern {
    std::string warning;
    std::string first_row;
    std::size_t other_rows = 0;
  };
  std::vector<Concern> concerns;
  const auto gather = [&](const StudyRow& row) {
    for (const std::string& warning : all_warnings(row.result)) {
      if (std::ranges::count(study.warnings, warning) > 0) continue;
      const auto known = std::ranges::find(concerns, warning, &Concern::warning);
      if (known == concerns.end()) {
        concerns.push_back({warning, row_title(row)});
      } else {
        ++known->other_rows;
      }
    }
  };
  gather(study.plain);
  std::ranges::for_each(study.rows, gather);
  for (const auto& [warning, first_row, other_rows] : concerns) {
    const std::string others = other_rows > 0 ? fmt::format(", and {} more", other_rows) : "";
    facts.push_back({"warning", fmt::format("{}{}: {}", first_row, others, warning)});
  }
}

bool has_measurements(const Study& study) {
  return !study.rows.empty() || study.plain.result.samples > 0 || study.plain.variance;
}

}  // namespace

Facts facts_of(const Study& study) {
  if (is_refused(study)) return {{"refused", joined(study.warnings, "\n")}};

  Facts facts;
  if (has_measurements(study)) {
    if (const std::string name = only_solver(study); !name.empty())
      facts.push_back({"solver", name});
    facts.push_back({"target", study.target});
    facts.push_back({"reference", reference_text(study)});
    for (const Slope& slope : study.slopes) facts.push_back({"slope", slope_text(slope)});
    facts.push_back({"recommend", recommendation_text(study)});
    facts.push_back({"time", elapsed_text(study.seconds)});
  }
  if (study.status != Status::converged) {
    facts.push_back(
        {"status", fmt::format("{}: the study is not complete", word_for(study.status))});
  }
  for (const std::string& warning : study.warnings) facts.push_back({"warning", warning});
  add_row_warnings(facts, study);
  return facts;
}

Table table_of(const Study& study) {
  if (!has_measurements(study)) return {};
  Table table{.header = {"method", "solver", "resolution", "error", "residual", "variance",
                         "predicted", "ratio", "to solve", "to target"},
              .word_columns = 2};
  table.rows.push_back(table_row(study, study.plain));
  for (const StudyRow& row : study.rows) table.rows.push_back(table_row(study, row));
  table.key = table_key(table);

  // Room is short, and a single solver is named among the facts.
  if (!only_solver(study).empty()) {
    table.word_columns = 1;
    table.header.erase(table.header.begin() + 1);
    for (Table::Row& row : table.rows) row.cells.erase(row.cells.begin() + 1);
  }
  return table;
}

}  // namespace zerovar::detail
