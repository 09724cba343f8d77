#include "problem/key_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "question.hpp"

namespace zerovar::detail {
namespace {

bool has_any_key(const TreeValue& keys, std::initializer_list<std::string_view> wanted) {
  return std::ranges::any_of(wanted,
                             [&](std::string_view key) { return keys.find(key) != nullptr; });
}

}  // namespace

MeasureKey measure_in(const TreeValue& keys) {
  const TreeValue* measure = keys.find("measure");
  if (measure == nullptr)
    return keys.find("quantile") != nullptr ? MeasureKey::long_run : MeasureKey::total;
  const std::string& name = expect_kind(*measure, TreeValue::Kind::string, "a string").content.text;
  const std::array<std::string, 3> names{"total", "long-run", "passage-time"};
  const auto* const found = std::ranges::find(names, name);
  if (found == names.end()) throw unknown_word("measure", {name, measure->place}, names);
  return static_cast<MeasureKey>(found - names.begin());
}

bool asks_for_long_run(const TreeValue& keys) {
  if (measure_in(keys) != MeasureKey::passage_time) return measure_in(keys) == MeasureKey::long_run;
  throw error_at(keys.find("measure")->place,
                 "the measure 'passage-time' is for chains; for the mean time to reach a set, give "
                 "'until' and running = 1");
}

void refuse_quantile(const TreeValue& keys) {
  refuse_key(keys, "quantile", "is for the long run of a queue or a random walk");
}

void refuse_key(const TreeValue& keys, std::string_view key, std::string_view cause) {
  if (const TreeValue* value = keys.find(key))
    throw error_at(value->key.place, fmt::format("'{}' {}", key, cause));
}

void check_long_run_keys(const TreeValue& keys) {
  for (const char* key :
       {"until", "horizon", "exit", "terminal", "discount_rate", "discount_factor"}) {
    refuse_key(keys, key,
               "has no meaning in a long-run average; remove it, or ask for the measure 'total'");
  }
  if (!has_any_key(keys, {"running", "transition", "quantile"})) {
    throw error_at(keys.place, "nothing is paid, so there is nothing to average; give 'running'");
  }
}

void check_total_keys(const TreeValue& keys, Time time, double horizon) {
  if (horizon == kInfinity) {
    refuse_key(keys, "terminal",
               "is paid at the horizon, so it needs a finite 'horizon'; what is paid when 'until' "
               "holds is 'exit'");
  }
  if (keys.find("until") == nullptr) {
    refuse_key(keys, "exit",
               "is paid when 'until' holds, so it needs 'until'; what is paid at the horizon is "
               "'terminal'");
  }
  if (time == Time::discrete) {
    refuse_key(keys, "discount_rate",
               "is for continuous time; a dtmc or a queue takes a 'discount_factor' per step");
  } else {
    refuse_key(keys, "discount_factor",
               "is for discrete time; a ctmc or a diffusion takes a 'discount_rate'");
  }
  if (!has_any_key(keys, {"running", "transition", "exit", "terminal"})) {
    throw error_at(keys.place,
                   "nothing is paid; give 'running', 'exit' or 'terminal' (with 'until', exit = "
                   "1 gives the chance of getting there, and running = 1 the mean time)");
  }
}

double horizon_in(const TreeValue& keys, Time kind, Scope& scope) {
  const TreeValue* value = keys.find("horizon");
  if (value == nullptr) return kInfinity;
  const double time = use_constant(scope.resolve(expression_in(*value)), Type::real, "'horizon'");
  if (time < 0) throw error_at(value->place, fmt::format("'horizon' is negative ({})", time));
  const bool is_count = time == std::floor(time) && time <= kLargestInteger;
  if (kind == Time::discrete && !is_count && time < kInfinity) {
    throw error_at(value->place, fmt::format("in discrete time 'horizon' counts steps, so it must "
                                             "be a whole number below 2^53, not {}",
                                             time));
  }
  return time;
}

}  // namespace zerovar::detail
