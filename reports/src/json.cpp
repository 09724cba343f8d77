// The only file that includes nlohmann-json, which is slow to compile.
#include <nlohmann/json.hpp>

#include <optional>
#include <variant>

#include <zerovar/reports/report.hpp>

#include "digits.hpp"
#include "record.hpp"
#include "wording.hpp"

namespace zerovar {
namespace {

using detail::word_for;
using Json = nlohmann::ordered_json;

constexpr int kFormat = 1;  // Raised when a field changes its meaning, not when one is added.

/// A string wherever a reader's double could not hold the number.
Json number(std::optional<Number> value) {
  if (!value) return nullptr;
  if (!value->fits_double() || !detail::is_finite(*value)) return detail::all_digits(*value);
  return value->significand();
}

Json describe(const Interval& interval) {
  return Json::array({number(interval.low), number(interval.high)});
}

void add_logarithm(Json& json, const std::optional<Number>& estimate) {
  if (estimate && !estimate->fits_double()) json["log10_estimate"] = detail::log10_of(*estimate);
}

/// For a solution or a study, which keep the reason among their warnings.
void add_refusal(Json& json, const std::vector<std::string>& warnings) {
  json["status"] = word_for(Status::refused);
  json["message"] = detail::joined(warnings, "\n");
  json["warnings"] = Json::array();
}

void add_constants(Json& json, const detail::Constants& constants) {
  for (const auto& [name, text] : constants) {
    const std::optional<double> value = detail::number_in_text(text);
    json["constants"][name] = value ? Json(*value) : Json(text);
  }
}

Json name_or_null(const std::string& name) { return name.empty() ? Json() : Json(name); }

Json describe(const SolverSummary& solver) {
  return {{"name", solver.name},
          {"resolution", solver.resolution},
          {"value", number(solver.value)},
          {"residual", number(solver.residual)},
          {"seconds", solver.seconds}};
}

Json describe(const Result& result) {
  const bool refused = result.status == Status::refused;
  const bool has_method = !refused && result.method != Method::automatic;
  const SolverSummary* solver = detail::solver_of(result);

  Json json;
  json["name"] = name_or_null(result.name);
  json["question"] = result.question;
  add_constants(json, result.constants);
  json["estimate"] = refused ? Json() : number(result.estimate);
  add_logarithm(json, result.estimate);
  json["std_error"] = refused ? Json() : number(result.std_error);
  json["interval"] = refused ? Json() : describe(result.interval);
  json["confidence"] = number(result.confidence);
  if (result.verdict) json["verdict"] = word_for(*result.verdict);
  json["status"] = word_for(result.status);
  if (refused) json["message"] = result.message;
  json["method"] = has_method ? Json(word_for(result.method)) : Json();
  json["solver"] = solver ? describe(*solver) : Json();
  json["choice"] = name_or_null(result.choice);
  json["samples"] = result.samples;
  json["steps"] = result.steps;
  json["step_size"] = result.stepping ? number(result.stepping->step) : Json();
  json["step_bias"] = result.stepping ? number(result.stepping->bias) : Json();
  json["variance"] = number(result.variance);
  if (result.overlap_ratio) json["overlap_ratio"] = number(*result.overlap_ratio);
  json["seconds"] = result.seconds;
  json["seed"] = result.seed;
  json["warnings"] = detail::all_warnings(result);
  return json;
}

Json describe(const Model::Variable& variable) {
  return {{"name", variable.name}, {"range", variable.range}, {"start", variable.start}};
}

Json describe(const Query& query) {
  Json json{{"name", name_or_null(query.name)},
            {"question", query.question},
            {"status", query.problem ? "ready" : "refused"}};
  if (!query.problem) json["message"] = query.refusal;
  return json;
}

Json describe(const Guarantee& guarantee) {
  return {{"method", word_for(guarantee.method)},
          {"variance", number(guarantee.variance)},
          {"variance_bound", number(guarantee.variance_bound)},
          {"completion", number(guarantee.completion)},
          {"mean_steps", number(guarantee.mean_steps)},
          {"note", name_or_null(guarantee.note)}};
}

Json describe(const Reference& reference) {
  return {{"value", number(reference.value)},
          {"interval", describe(reference.interval)},
          {"proved", reference.is_proved},
          {"source", reference.source}};
}

Json describe(const Slope& slope) {
  return {{"solver", slope.solver},
          {"method", word_for(slope.method)},
          {"slope", number(slope.slope)},
          {"std_error", number(slope.std_error)},
          {"points", slope.points}};
}

Json describe(const Solution& solution);
Json describe(const Study& study);

Json describe_each(const auto& items) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(describe(item));
  return list;
}

Json describe(const Solution& solution) {
  const bool refused = detail::is_refused(solution);
  Json json{{"name", name_or_null(solution.name)},
            {"question", solution.question},
            {"status", "solved"},
            {"solver", refused ? Json() : describe(solution.solver)},
            {"value", number(solution.solver.value)},
            {"residual", number(solution.solver.residual)},
            {"bounds", refused ? Json() : describe(solution.bounds)},
            {"guarantees", describe_each(solution.guarantees)},
            {"warnings", solution.warnings}};
  add_constants(json, solution.constants);
  if (refused) add_refusal(json, solution.warnings);
  return json;
}

struct JsonOfField {
  Json operator()(std::monostate /*unknown*/) const { return nullptr; }
  Json operator()(Number value) const { return number(value); }
  Json operator()(const Interval& interval) const { return describe(interval); }
  Json operator()(const auto& value) const { return value; }
};

Json describe_row(const Study& study, const StudyRow& row) {
  Json json;
  for (const auto& [name, value] : detail::record_of(study, row)) {
    json[name] = std::visit(JsonOfField{}, value);
  }
  add_constants(json, study.constants);
  add_logarithm(json, row.result.estimate);
  return json;
}

Json recommendation(const Study& study) {
  const StudyRow* best = detail::recommended_row(study);
  if (best == nullptr) return nullptr;
  const Json row = describe_row(study, *best);
  Json json;
  for (const char* name : {"solver", "resolution", "method", "seconds_to_target"}) {
    json[name] = row.at(name);
  }
  json["plain_is_faster"] = detail::plain_is_faster(study);
  return json;
}

Json describe(const Study& study) {
  const bool refused = detail::is_refused(study);
  Json json{{"name", name_or_null(study.name)},
            {"question", study.question},
            {"label", name_or_null(detail::constants_text(study.constants))},
            {"target", name_or_null(study.target)},
            {"reference", study.reference ? describe(*study.reference) : Json()},
            {"plain", refused ? Json() : describe_row(study, study.plain)},
            {"slopes", describe_each(study.slopes)},
            {"recommendation", recommendation(study)},
            {"status", word_for(study.status)},
            {"warnings", study.warnings},
            {"seconds", study.seconds}};
  add_constants(json, study.constants);
  if (refused) add_refusal(json, study.warnings);
  return json;
}

std::string document(const Json& body) {
  Json json{{"format", kFormat}, {"version", version()}};
  json.update(body);
  // Escaping all but ASCII keeps every control character off the terminal.
  return json.dump(2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string to_json(std::span<const Result> results) {
  return document({{"results", describe_each(results)}});
}

std::string to_json(std::span<const Solution> solutions) {
  return document({{"results", describe_each(solutions)}});
}

std::string to_json(std::span<const Study> studies) {
  Json rows = Json::array();
  for (const Study& study : studies) {
    for (const StudyRow& row : study.rows) rows.push_back(describe_row(study, row));
  }
  return document({{"rows", rows}, {"studies", describe_each(studies)}});
}

std::string to_json(const Model& model) {
  const Json parts{{"type", model.type},         {"variables", describe_each(model.variables)},
                   {"commands", model.commands}, {"actions", model.actions},
                   {"labels", model.labels},     {"rewards", model.rewards},
                   {"noises", model.noises},     {"description", model.description}};
  return document({{"model", parts}, {"questions", describe_each(model.queries)}});
}

}  // namespace zerovar
