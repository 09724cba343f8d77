#include "jani/jani_property.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "chain/action_weight.hpp"
#include "imported_syntax.hpp"
#include "jani/jani_expression.hpp"
#include "jani/jani_fields.hpp"
#include "prism/lower_property.hpp"

namespace zerovar::detail {
namespace {

struct Comparison {
  std::string_view name;
  std::string_view text;
  Relation relation;
};

/// From either end, each is the mirror of the other.
constexpr auto kComparisons = std::to_array<Comparison>({{"<", "<", Relation::less},
                                                         {"≤", "<=", Relation::less_equal},
                                                         {"≥", ">=", Relation::greater_equal},
                                                         {">", ">", Relation::greater}});

constexpr auto kPathOperators = std::to_array<std::pair<std::string_view, PathSyntax::Kind>>(
    {{"U", PathSyntax::Kind::until},
     {"W", PathSyntax::Kind::weak_until},
     {"R", PathSyntax::Kind::release},
     {"F", PathSyntax::Kind::eventually},
     {"G", PathSyntax::Kind::always}});

/// In a chain the minimum and the maximum are the same.
bool is_query(const TreeValue& value, char letter) {
  const std::string_view op = operator_of(value);
  return op.starts_with(letter) && (op.substr(1) == "min" || op.substr(1) == "max");
}

bool is_any_query(const TreeValue& value) {
  return is_query(value, 'P') || is_query(value, 'E') || is_query(value, 'S');
}

/// Over the one initial state, most filters give that state's value.
const TreeValue& without_filter(const TreeValue& value) {
  if (operator_of(value) != "filter") return value;
  allow_keys(value, {"op", "fun", "values", "states"});
  if (const TreeValue& states = field(value, "states"); operator_of(states) != "initial")
    throw error_at(states.place,
                   "filters over other states than the initial one are not supported");
  constexpr std::array kPlain{"values", "min", "max", "sum", "avg", "∀", "∃"};
  const Name function = name_in(field(value, "fun"));
  if (std::ranges::count(kPlain, function.text) == 0)
    throw error_at(function.place, fmt::format("the filter '{}' is not supported", function.text));
  return field(value, "values");
}

/// The field for time or that for steps, of which a ctmc has only the first. Null if both are
/// absent.
const TreeValue* time_field(const TreeValue& value, std::string_view of_time,
                            std::string_view of_steps, Time time) {
  if (time == Time::continuous) refuse_field(value, of_steps, "in a ctmc, counts of steps");
  if (value.find(of_time) == nullptr) return value.find(of_steps);
  refuse_field(value, of_steps, "beside a time, counts of steps");
  return value.find(of_time);
}

PathSyntax read_path(const TreeValue& value, Time time) {
  const auto* known = std::ranges::find(kPathOperators, operator_of(value),
                                        [](const auto& pair) { return pair.first; });
  if (known == kPathOperators.end())
    throw error_at(value.place, "a probability is supported only of U, W, R, F or G");
  if (!items_of(value, "reward-bounds").empty())
    refuse_field(value, "reward-bounds", "bounds on rewards");
  allow_keys(value, {"op", "exp", "left", "right", "time-bounds", "step-bounds", "reward-bounds"});
  PathSyntax path{known->second};
  if (path.kind == PathSyntax::Kind::eventually || path.kind == PathSyntax::Kind::always) {
    path.operands = list_of(jani_expression(field(value, "exp")));
  } else {
    path.operands =
        list_of(jani_expression(field(value, "left")), jani_expression(field(value, "right")));
  }
  const TreeValue* bounds = time_field(value, "time-bounds", "step-bounds", time);
  if (bounds == nullptr) return path;
  allow_keys(*bounds, {"lower", "lower-exclusive", "upper", "upper-exclusive"});
  if (const TreeValue* lower = bounds->find("lower"))
    path.earliest = {jani_expression(*lower), flag_of(*bounds, "lower-exclusive")};
  if (const TreeValue* upper = bounds->find("upper"))
    path.latest = {jani_expression(*upper), flag_of(*bounds, "upper-exclusive")};
  return path;
}

/// Returns whether anything is accumulated.
bool read_reward(const TreeValue& value, JaniProperty& property) {
  property.syntax.kind = PropertySyntax::Kind::reward;
  property.reward = jani_expression(field(value, "exp"));
  for (const TreeValue& item : items_of(value, "accumulate")) {
    const Name when = name_in(item);
    const std::vector<std::string> known{"time", "steps", "exit"};
    if (std::ranges::count(known, when.text) == 0)
      throw unknown_word("way to accumulate", when, known);
    property.is_paid_by_time |= when.text == "time";
    property.is_paid_on_steps |= when.text == "steps";
    property.is_paid_on_exits |= when.text == "exit";
  }
  return !items_of(value, "accumulate").empty();
}

void read_expectation(const TreeValue& value, Time time, JaniProperty& property) {
  refuse_field(value, "reward-instants", "instants in terms of rewards");
  allow_keys(value, {"op", "exp", "accumulate", "reach", "time-instant", "step-instant"});
  PathSyntax& path = property.syntax.path;
  const bool accumulates = read_reward(value, property);
  path.kind = accumulates ? PathSyntax::Kind::cumulative : PathSyntax::Kind::instantaneous;
  property.is_paid_by_time |= !accumulates;
  if (const TreeValue* instant = time_field(value, "time-instant", "step-instant", time)) {
    refuse_field(value, "reach", "beside an instant, targets");
    path.latest = {jani_expression(*instant)};
  } else if (!accumulates) {
    throw error_at(value.place,
                   "an expectation that accumulates nothing is supported only at an instant");
  } else if (const TreeValue* target = value.find("reach")) {
    path = {PathSyntax::Kind::eventually, list_of(jani_expression(*target))};
  }
}

void read_query(const TreeValue& value, Time time, JaniProperty& property) {
  property.syntax.place = value.place;
  if (is_query(value, 'P')) {
    allow_keys(value, {"op", "exp"});
    property.syntax.path = read_path(field(value, "exp"), time);
  } else if (is_query(value, 'E')) {
    read_expectation(value, time, property);
  } else if (is_query(value, 'S')) {
    allow_keys(value, {"op", "exp", "accumulate"});
    property.syntax.path.kind = PathSyntax::Kind::long_run;
    // Files that were converted from PRISM count the rewards of edges without saying so.
    if (!read_reward(value, property)) {
      property.is_paid_by_time = true;
      property.is_paid_as_assigned = property.reward.kind == Syntax::Kind::name;
    }
  } else {
    jani_expression(value);  // Which names an operator that is not supported.
    throw error_at(value.place,
                   "a property must be a probability, an expectation or a long-run average, "
                   "or else one of them compared with a bound");
  }
}

std::string bounds_text(const PathSyntax& path) {
  const auto text = [](const TimeLimitSyntax& limit) {
    return limit.time.operands.empty() ? limit.time.text : "(" + syntax_text(limit.time) + ")";
  };
  if (path.earliest && path.latest) {
    return fmt::format("{}{},{}{}", path.earliest->is_strict ? '(' : '[', text(*path.earliest),
                       text(*path.latest), path.latest->is_strict ? ')' : ']');
  }
  if (path.earliest) return (path.earliest->is_strict ? ">" : ">=") + text(*path.earliest);
  if (path.latest && path.kind == PathSyntax::Kind::instantaneous) return "=" + text(*path.latest);
  return path.latest ? (path.latest->is_strict ? "<" : "<=") + text(*path.latest) : "";
}

std::string path_text(const PathSyntax& path) {
  if (path.kind == PathSyntax::Kind::long_run) return "S";
  if (path.operands.empty())
    return (path.kind == PathSyntax::Kind::cumulative ? "C" : "I") + bounds_text(path);
  const auto* known =
      std::ranges::find(kPathOperators, path.kind, [](const auto& pair) { return pair.second; });
  return fmt::format("{}{}{} {}",
                     path.operands.size() > 1 ? syntax_text(path.operands.front()) + " " : "",
                     known->first, bounds_text(path), syntax_text(path.operands.back()));
}

}  // namespace

JaniProperty read_jani_property(const TreeValue& expression, Time time) {
  JaniProperty property;
  const TreeValue& value = without_filter(expression);
  const auto* comparison = std::ranges::find(kComparisons, operator_of(value), &Comparison::name);
  if (comparison == kComparisons.end()) {
    read_query(value, time, property);
    return property;
  }
  const bool is_mirrored = !is_any_query(field(value, "left"));
  if (is_mirrored) comparison = &kComparisons.at(kComparisons.end() - comparison - 1);
  read_query(field(value, is_mirrored ? "right" : "left"), time, property);
  property.syntax.threshold = {comparison->relation,
                               jani_expression(field(value, is_mirrored ? "left" : "right"))};
  return property;
}

std::string property_text(const JaniProperty& property) {
  const PropertySyntax& syntax = property.syntax;
  std::string asked = "=?";
  if (const auto& threshold = syntax.threshold) {
    asked = fmt::format(
        "{}{}", std::ranges::find(kComparisons, threshold->relation, &Comparison::relation)->text,
        syntax_text(threshold->value));
  }
  const bool is_reward = syntax.kind == PropertySyntax::Kind::reward;
  return fmt::format("{}{} [ {} ]", is_reward ? "R{" + syntax_text(property.reward) + "}" : "P",
                     asked, path_text(syntax.path));
}

Question lower_jani_property(const JaniProperty& property, const JaniChain& model,
                             const Chain& chain, Scope& scope) {
  if (property.syntax.kind != PropertySyntax::Kind::reward)
    return lower_property(property.syntax, chain, {}, scope);
  const Typed value = scope.resolve(property.reward);
  const Expression in_state = use_for_key(value, Type::real, "exp");
  Expression paid = property.is_paid_by_time ? in_state : 0;
  if (property.is_paid_on_steps) paid = paid + model.step_reward(property.reward);
  if (property.is_paid_as_assigned && value.type != Type::boolean)
    paid = paid + model.assigned_reward(property.reward);
  if (property.is_paid_on_exits) {
    paid = paid +
           (chain.time == Time::discrete
                ? in_state
                : expected_transition_reward(chain, std::vector(chain.actions.size(), in_state)));
  }
  const RewardStructure structure{"", {{std::nullopt, {Type::real, paid, value.place}}}};
  return lower_property(property.syntax, chain, {&structure, 1}, scope);
}

}  // namespace zerovar::detail
