// The only file that includes nlohmann-json, which is slow to compile.
#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>

#include <zerovar/reports/report.hpp>

#include "wording.hpp"

namespace zerovar {
namespace {

using detail::word_for;
using Json = nlohmann::ordered_json;

constexpr int kFormat = 1;  // Raised when a field changes its meaning, not when one is added.

Json number(std::optional<double> value) {
  if (!value) return nullptr;
  if (std::isinf(*value)) return *value > 0 ? "inf" : "-inf";
  return *value;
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
  const bool has_solver = result.solver && result.method != Method::plain;

  Json json;
  json["name"] = name_or_null(result.name);
  json["question"] = result.question;
  json["estimate"] = refused ? Json() : number(result.estimate);
  json["std_error"] = refused ? Json() : number(result.std_error);
  json["interval"] =
      refused ? Json() : Json::array({number(result.interval.low), number(result.interval.high)});
  json["confidence"] = number(result.confidence);
  if (result.verdict) json["verdict"] = word_for(*result.verdict);
  json["status"] = word_for(result.status);
  if (refused) json["message"] = result.message;
  json["method"] = has_method ? Json(word_for(result.method)) : Json();
  json["solver"] = has_solver ? describe(*result.solver) : Json();
  json["samples"] = result.samples;
  json["steps"] = result.steps;
  json["variance"] = number(result.variance);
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

Json describe_each(const auto& items) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(describe(item));
  return list;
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

std::string to_json(const Model& model) {
  const Json parts{{"type", model.type},         {"variables", describe_each(model.variables)},
                   {"commands", model.commands}, {"actions", model.actions},
                   {"labels", model.labels},     {"rewards", model.rewards}};
  return document({{"model", parts}, {"questions", describe_each(model.queries)}});
}

}  // namespace zerovar
