#include <fmt/core.h>

#include "digits.hpp"
#include "summary.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

/// The value is that of u, however far from the answer, so wide bounds do not cut its digits.
std::string start_value_text(const Solution& solution) {
  if (!solution.solver.value) return "none";
  const Number value = *solution.solver.value;
  const Number width = solution.bounds.high - solution.bounds.low;
  const bool earns_more = is_finite(width) && width < 1e-5 * value.abs();
  return (earns_more ? earned_digits(value, solution.bounds) : significant_digits(value, 6)) +
         " at the start";
}

std::string guarantee_cell(std::optional<Number> value, int digits,
                           Rounding rounding = Rounding::nearest) {
  return value ? brief_digits(*value, digits, rounding) : kUnknownCell;
}

}  // namespace

Facts facts_of(const Solution& solution) {
  if (is_refused(solution)) return {{"refused", joined(solution.warnings, "\n")}};

  const SolverSummary& solver = solution.solver;
  Facts facts{{"solver", solver_text(solver)}, {"value", start_value_text(solution)}};
  if (solver.residual) facts.push_back({"residual", significant_digits(*solver.residual, 2)});
  const bool has_bounds = has_bound(solution.bounds) || solution.bounds.low == solution.bounds.high;
  facts.push_back({"bounds", has_bounds ? outward_digits(solution.bounds) + " proved" : "none"});
  facts.push_back({"time", elapsed_text(solver.seconds)});
  for (const std::string& warning : solution.warnings) facts.push_back({"warning", warning});
  return facts;
}

Table table_of(const Solution& solution) {
  Table table{
      .header = {"method", "exact variance", "Lyapunov bound", "P(path ends)", "mean steps"}};
  for (const Guarantee& guarantee : solution.guarantees) {
    const std::string method{word_for(guarantee.method)};
    table.rows.push_back({.cells = {method, guarantee_cell(guarantee.variance, 4),
                                    guarantee_cell(guarantee.variance_bound, 4, Rounding::up),
                                    guarantee_cell(guarantee.completion, 10),
                                    guarantee_cell(guarantee.mean_steps, 4)}});
    if (!guarantee.note.empty()) table.key += fmt::format("{}: {}\n", method, guarantee.note);
  }
  return table;
}

}  // namespace zerovar::detail
