#include "jani/jani_edges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "chain/chain_faults.hpp"
#include "expression/substitution.hpp"
#include "imported_syntax.hpp"
#include "jani/jani_expression.hpp"
#include "jani/jani_fields.hpp"

namespace zerovar::detail {
namespace {

/// A ctmc's weights are rates, so nothing else would notice probabilities that do not sum to 1.
void scale_by_rate(Command& command, const Expression& rate) {
  const Expression is_bad = has_bad_sum(command);
  if (is_bad.is(1))
    throw error_at(command.place, "the probabilities of the destinations do not sum to 1");
  const Expression checked = select(is_bad, std::numeric_limits<double>::quiet_NaN(), rate);
  for (Branch& branch : command.branches) branch.weight = checked * branch.weight;
}

Type as_number_or_truth(Type type) { return type == Type::boolean ? type : Type::real; }

}  // namespace

EdgeReader::EdgeReader(const JaniNetwork& network, Scope& scope)
    : network_(&network), scope_(&scope), in_step_(scope, {}) {
  for (const JaniVariable& variable : network.variables)
    slots_.emplace(variable.name.text, Slot{slots_.size(), variable.type});
  for (const JaniVariable& transient : network.transients) {
    const std::size_t index = slots_.size();
    const Type type = as_number_or_truth(transient.type);
    slots_.emplace(transient.name.text, Slot{index, type});
    in_step_.define(transient.name, {type, Expression::variable(index)});
    transient_starts_[index] =
        use_constant(scope.resolve(transient.start.value()), type, "an initial value");
  }
}

ByName<JaniEdges> EdgeReader::read(const JaniAutomaton& automaton) {
  automaton_ = &automaton;
  ByName<JaniEdges> by_action;
  for (const TreeValue& edge : items_of(*automaton.text, "edges")) {
    refuse_field(edge, "priority", "priorities of edges");
    allow_keys(edge, {"location", "action", "rate", "guard", "destinations", "assignments"});
    const TreeValue* action = edge.find("action");
    add_edge(edge, by_action[action == nullptr ? "" : name_in(*action).text]);
  }
  // An automaton that has no edge for such an action stays as it is, and lets the others move.
  for (const TreeValue& action : items_of(*automaton.element, "input-enable")) {
    JaniEdges& edges = by_action[name_in(action).text];
    edges.commands.push_back({!is_enabled({"", {edges.commands}}), {Branch{1, {}}}, action.place});
    if (network_->time == Time::continuous && !edges.without_rate)
      edges.without_rate = action.place;
  }
  return by_action;
}

/// Of {"exp": ...} under the key, or 1 if there is none.
Expression EdgeReader::wrapped(const TreeValue& object, std::string_view key, Type type) {
  const TreeValue* wrapper = object.find(key);
  if (wrapper == nullptr) return 1;
  allow_keys(*wrapper, {"exp"});
  const Typed value = scope_->resolve(jani_expression(field(*wrapper, "exp"), automaton_->locals));
  return use(value, type, fmt::format("a {}", key));
}

void EdgeReader::add_edge(const TreeValue& edge, JaniEdges& edges) {
  const Expression is_here = scope_->resolve(automaton_->is_in(field(edge, "location"))).expression;
  Command command{is_here & wrapped(edge, "guard", Type::boolean), {}, edge.place};
  if (items_of(edge, "destinations").empty())
    throw error_at(edge.place, "an edge needs 'destinations'");
  if (command.guard.is(0)) return;

  for (const TreeValue& destination : items_of(edge, "destinations")) {
    allow_keys(destination, {"location", "probability", "assignments"});
    std::vector<Update> updates;
    for (const TreeValue* owner : {&edge, &destination}) {
      for (const TreeValue& text : items_of(*owner, "assignments"))
        updates.push_back(read_update(text));
    }
    Branch branch{wrapped(destination, "probability", Type::real),
                  merge(std::move(updates), edges)};
    const double target = automaton_->location(field(destination, "location"));
    if (const auto& variable = automaton_->location_variable)
      branch.assignments.push_back({slots_.at(variable->text).index, target});
    command.branches.push_back(std::move(branch));
  }
  const TreeValue* rate = edge.find("rate");
  if (network_->time == Time::continuous) {
    if (rate == nullptr) edges.without_rate = edge.place;
    scale_by_rate(command, wrapped(edge, "rate", Type::real));
  } else if (rate != nullptr) {
    throw error_at(rate->key.place, "an edge of a dtmc cannot have a rate");
  }
  edges.commands.push_back(std::move(command));
}

EdgeReader::Update EdgeReader::read_update(const TreeValue& text) {
  allow_keys(text, {"ref", "value", "index"});
  const Name name = name_in(field(text, "ref"));
  const auto found = slots_.find(renamed(name, automaton_->locals).text);
  if (found == slots_.end()) throw unknown_word("variable", name, names_in(slots_));
  const auto [variable, type] = found->second;
  const Typed value = in_step_.resolve(jani_expression(field(text, "value"), automaton_->locals));
  const std::string role = fmt::format("the new value of '{}'", name.text);
  const TreeValue* index = text.find("index");
  return {index == nullptr
              ? 0
              : use_constant(scope_->resolve(jani_expression(*index)), Type::real, "an index"),
          name,
          {variable, type == Type::integer ? use_whole(value, role) : use(value, type, role)}};
}

/// Those of one index are made at once, and read what those of lower indices have left.
std::vector<Assignment> EdgeReader::merge(std::vector<Update> updates, JaniEdges& edges) const {
  std::ranges::stable_sort(updates, {}, &Update::index);
  std::map<std::size_t, Expression> earlier;
  std::map<std::size_t, Expression> present;
  const auto close_level = [&] {
    for (auto& [variable, value] : std::exchange(present, {})) earlier[variable] = std::move(value);
  };
  for (std::size_t i = 0; i < updates.size(); ++i) {
    const auto& [index, name, assignment] = updates[i];
    if (i > 0 && index > updates[i - 1].index) close_level();
    for (const std::size_t variable : variables_read(assignment.value)) {
      double& last = edges.last_read.try_emplace(variable, index).first->second;
      last = std::max(last, index);
    }
    double& first = edges.first_written.try_emplace(assignment.variable, index).first->second;
    first = std::min(first, index);
    const Expression value = substitute(substitute(assignment.value, earlier), transient_starts_);
    check_depth(value.depth(), name.place);
    if (!present.emplace(assignment.variable, value).second)
      throw error_at(name.place, fmt::format("'{}' is updated twice at once", name.text));
  }
  close_level();
  std::vector<Assignment> assignments;
  assignments.reserve(earlier.size());
  for (auto& [variable, value] : earlier) assignments.push_back({variable, std::move(value)});
  return assignments;
}

}  // namespace zerovar::detail
