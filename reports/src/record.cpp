#include "record.hpp"

#include <optional>
#include <string_view>

#include "digits.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

using Value = Field::Value;

Value text_field(std::string_view text) { return text.empty() ? Value{} : std::string{text}; }

Value number_field(std::optional<Number> number) { return number ? *number : Value{}; }

Value observed_field(const std::optional<Observed>& observed) {
  return observed ? observed->value : Value{};
}

Value is_bound_field(const std::optional<Observed>& observed) {
  return observed ? observed->is_bound : Value{};
}

/// All unknown if no solver had a part.
struct SolverFields {
  Value name{};
  Value resolution{};
  Value value{};
  Value residual{};
  Value seconds{};
};

SolverFields solver_fields(const Result& result) {
  const SolverSummary* solver = solver_of(result);
  if (solver == nullptr) return {};
  return {solver->name, solver->resolution, number_field(solver->value),
          number_field(solver->residual), Number{solver->seconds}};
}

Value relative_solver_error(const Study& study, const StudyRow& row) {
  if (!row.solver_error || !study.reference) return {};
  const Number size = study.reference->value.abs();
  return size > 0 && is_finite(size) ? row.solver_error->value / size : Value{};
}

}  // namespace

Record record_of(const Result& result) {
  const bool has_method = result.status != Status::refused && result.method != Method::automatic;
  const bool is_wide = result.estimate && !result.estimate->fits_double();
  const SolverFields solver = solver_fields(result);
  return {{"name", text_field(result.name)},
          {"question", result.question},
          {"estimate", number_field(result.estimate)},
          {"log10_estimate", is_wide ? Number{log10_of(*result.estimate)} : Value{}},
          {"std_error", number_field(result.std_error)},
          {"interval_low", result.status == Status::refused ? Value{} : result.interval.low},
          {"interval_high", result.status == Status::refused ? Value{} : result.interval.high},
          {"confidence", Number{result.confidence}},
          {"verdict", text_field(result.verdict ? word_for(*result.verdict) : "")},
          {"status", text_field(word_for(result.status))},
          {"message", text_field(result.message)},
          {"method", text_field(has_method ? word_for(result.method) : "")},
          {"solver", solver.name},
          {"resolution", solver.resolution},
          {"solver_value", solver.value},
          {"residual", solver.residual},
          {"solve_seconds", solver.seconds},
          {"choice", text_field(result.choice)},
          {"samples", result.samples},
          {"steps", result.steps},
          {"step_size", result.stepping ? Number{result.stepping->step} : Value{}},
          {"step_bias", result.stepping ? Number{result.stepping->bias} : Value{}},
          {"variance", number_field(result.variance)},
          {"seconds", Number{result.seconds}},
          {"seed", result.seed},
          {"warnings", all_warnings(result)}};
}

Record record_of(const Study& study, const StudyRow& row) {
  const Result& result = row.result;
  const SolverFields solver = solver_fields(result);
  return {{"name", text_field(study.name)},
          {"question", study.question},
          {"label", text_field(constants_text(study.constants))},
          {"solver", solver.name},
          {"resolution", solver.resolution},
          {"method", text_field(word_for(result.method))},
          {"solver_value", solver.value},
          {"solver_error", observed_field(row.solver_error)},
          {"solver_error_is_bound", is_bound_field(row.solver_error)},
          {"relative_error", relative_solver_error(study, row)},
          {"residual", solver.residual},
          {"variance", observed_field(row.variance)},
          {"variance_is_bound", is_bound_field(row.variance)},
          {"predicted_variance", number_field(row.predicted_variance)},
          {"variance_ratio", observed_field(row.variance_ratio)},
          {"variance_ratio_is_bound", is_bound_field(row.variance_ratio)},
          {"solve_seconds", solver.seconds},
          {"seconds_to_target", number_field(row.seconds_to_target)},
          {"estimate", number_field(result.estimate)},
          {"interval", result.interval},
          {"samples", result.samples},
          {"status", text_field(word_for(result.status))},
          {"recommended", &row == recommended_row(study)},
          {"warnings", all_warnings(result)}};
}

Record plain_record_of(const Study& study) {
  return {{"plain_variance", observed_field(study.plain.variance)},
          {"plain_variance_is_bound", is_bound_field(study.plain.variance)},
          {"plain_seconds_to_target", number_field(study.plain.seconds_to_target)}};
}

}  // namespace zerovar::detail
