// The [model] of a queue or a random walk.
#include <fmt/core.h>

#include <cmath>

#include "problem/lower_keys.hpp"
#include "subject.hpp"
#include "walk/distribution_table.hpp"

namespace zerovar::detail {
namespace {

/// Nothing for a start that is drawn from the long-run law.
std::optional<double> walk_start(const TreeValue* start, Scope& scope) {
  if (start != nullptr && start->kind == TreeValue::Kind::table) {
    check_keys(*start, std::vector<std::string>{"w"});
    start = start->find("w");
  }
  if (start == nullptr) return 0;
  if (start->content.text == "stationary") return std::nullopt;
  const double value = number_in(*start, scope, "the start value of 'w'");
  if (value >= 0 && value <= 1e30) return value;
  throw error_at(start->place,
                 fmt::format("'w' must start between 0 and 1e30, but starts at {}", value));
}

std::string description_of(const Walk& walk) {
  std::string text = walk.load ? fmt::format("load {:.6g}", *walk.load)
                               : fmt::format("mean increment {:.6g}", walk.mean);
  if (walk.has_heavy_tail(1)) return text + ", heavy tail";
  const double root = walk.decay_rate(1);
  return is_finite_above(0, root) ? fmt::format("{}, Cramer root {:.6g}", text, root) : text;
}

}  // namespace

Subject walk_subject(const ModelTable& table, Scope& scope) {
  const TreeValue& keys = *table.keys;
  Model model{.type = keys.find("type")->content.text};
  const bool is_queue = model.type == "queue";
  check_keys(keys, is_queue ? std::vector<std::string>{"type", "start", "interarrival", "service"}
                            : std::vector<std::string>{"type", "start", "increment"});
  const auto part = [&](std::string_view key) {
    const TreeValue* value = keys.find(key);
    if (value == nullptr) {
      throw error_at(
          keys.place,
          fmt::format(R"(a {} needs '{}', such as {{ distribution = "exponential", rate = 1 }})",
                      is_queue ? "queue" : "random walk", key));
    }
    Distribution law = read_distribution(*value, is_queue, scope, table.folder, model.files);
    if (is_queue && law.family == Distribution::Family::normal && law.chance_below(0) > 1e-4) {
      table.warn(value->place,
                 fmt::format("{:.2g}% of these times are negative, and are used as they are",
                             100 * law.chance_below(0)));
    }
    return law;
  };
  const Distribution loss = is_queue ? part("interarrival") : Distribution::constant(0);
  const Distribution gain = part(is_queue ? "service" : "increment");
  if (is_queue && loss.mean() == 0)
    throw error_at(keys.find("interarrival")->place, "the mean interarrival time must be positive");
  if (std::isinf(gain.mean()) && std::isinf(loss.mean()))
    throw error_at(keys.place, "both times have an infinite mean, so the queue has no load");
  auto walk = std::make_shared<Walk>(gain, loss, walk_start(keys.find("start"), scope));
  if (is_queue) walk->load = gain.mean() / loss.mean();
  if (const std::string cause = walk->starts_stationary ? obstacle_to_exact_draws(*walk) : "";
      !cause.empty())
    throw error_at(keys.find("start")->place, "a stationary start cannot be drawn: " + cause);

  scope.define({"w"}, {Type::real, Expression::variable(Walk::kValue)});
  model.description = description_of(*walk);
  model.variables = {
      {"w", "[0, inf)",
       walk->starts_stationary ? "stationary" : fmt::format("{:.12g}", walk->start())}};
  const auto lower = [walk, &scope](const QuestionText& question) {
    return lower_keys(keys_of(question, walk->load ? "a queue" : "a random walk",
                              "--measure long-run --running w"),
                      std::shared_ptr<const Walk>{walk}, scope);
  };
  return {std::move(model), lower};
}

}  // namespace zerovar::detail
