#include "jani/jani_chain.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "chain/jump_function.hpp"
#include "expression/substitution.hpp"
#include "imported_syntax.hpp"
#include "jani/jani_edges.hpp"
#include "jani/jani_expression.hpp"
#include "jani/jani_fields.hpp"
#include "jani/jani_system.hpp"
#include "prism/only_state.hpp"

namespace zerovar::detail {
namespace {

Variable state_variable(const JaniVariable& declared, Scope& scope) {
  Variable variable{.name = declared.name.text};
  if (declared.type == Type::boolean)
    variable = {.name = variable.name, .lowest = 0, .highest = 1, .is_boolean = true};
  const auto bound = [&](const Syntax& syntax) {
    return std::clamp(use_whole_constant(scope.resolve(syntax), "a bound"), -kLargestInteger,
                      kLargestInteger);
  };
  if (declared.lowest) variable.lowest = bound(*declared.lowest);
  if (declared.highest) variable.highest = bound(*declared.highest);
  if (variable.lowest > variable.highest) {
    throw error_at(declared.name.place,
                   fmt::format("the range of '{}' is empty: [{}..{}]", variable.name,
                               variable.lowest, variable.highest));
  }
  if (!declared.start) return variable;
  constexpr std::string_view kRole = "an initial value";
  start_at(variable,
           variable.is_boolean ? use_constant(scope.resolve(*declared.start), Type::boolean, kRole)
                               : use_whole_constant(scope.resolve(*declared.start), kRole),
           declared.start->place);
  return variable;
}

/// Finds the one state that the initial values and the restrictions allow.
void settle_start(const JaniNetwork& network, Chain& chain, Scope& scope) {
  std::vector<Expression> conditions;
  Place place = network.file.place;
  Chain fixed{.variables = chain.variables, .actions = {}};
  bool is_open = false;
  for (std::size_t i = 0; i < network.variables.size(); ++i) {
    Variable& variable = fixed.variables[i];
    if (network.variables[i].start) {
      variable.lowest = variable.highest = variable.start;
    } else if (!std::exchange(is_open, true)) {
      place = network.variables[i].name.place;
    }
  }
  const auto restrict = [&](const TreeValue& owner, const Renaming& locals) {
    const TreeValue* restriction = owner.find("restrict-initial");
    if (restriction == nullptr) return;
    conditions.push_back(use(scope.resolve(jani_expression(field(*restriction, "exp"), locals)),
                             Type::boolean, "'restrict-initial'"));
    if (!conditions.back().is(1)) place = restriction->key.place;
  };
  restrict(network.file, {});
  for (const JaniAutomaton& automaton : network.automata)
    restrict(*automaton.text, automaton.locals);
  const std::vector<double> start = only_state(fixed, all_of(conditions), place);
  for (std::size_t i = 0; i < start.size(); ++i) chain.variables[i].start = start[i];
}

void drop_assignments_from(std::size_t first, Action& action) {
  for (Participant& participant : action.participants) {
    for (Command& command : participant) {
      for (Branch& branch : command.branches)
        std::erase_if(branch.assignments,
                      [&](const Assignment& one) { return one.variable >= first; });
    }
  }
}

}  // namespace

JaniChain::JaniChain(const JaniNetwork& network, Scope& scope, const Warn& warn)
    : network_(&network), scope_(&scope), with_transients_{network.time, {}, {}} {
  Chain& chain = with_transients_;
  for (std::size_t i = 0; i < network.variables.size(); ++i)
    scope.define(network.variables[i].name, {network.variables[i].type, Expression::variable(i)});
  for (const JaniVariable& variable : network.variables)
    chain.variables.push_back(state_variable(variable, scope));
  settle_start(network, chain, scope);
  for (const JaniVariable& transient : network.transients)
    chain.variables.push_back({transient.name.text});

  EdgeReader reader{network, scope};
  transient_starts_ = reader.transient_starts();
  std::vector<ByName<JaniEdges>> edges;
  for (const JaniAutomaton& automaton : network.automata) {
    commands_ += items_of(*automaton.text, "edges").size();
    check_command_count(commands_, automaton.element->place);
    edges.push_back(reader.read(automaton));
  }
  chain.actions = compose_system(network, edges, chain.variables, warn);
}

BuiltChain JaniChain::built() const {
  BuiltChain built{with_transients_, {}, commands_};
  built.chain.variables.resize(network_->variables.size());
  built.chain.why_undefined = "it may be a fraction";
  std::set<std::string> labels;
  for (Action& action : built.chain.actions) {
    drop_assignments_from(network_->variables.size(), action);
    labels.insert(action.label);
  }
  built.action_labels.assign(labels.upper_bound(""), labels.end());
  for (const JaniVariable& transient : network_->transients) {
    if (transient.type == Type::boolean) continue;
    const Syntax reward = name_syntax(transient.name);
    built.rewards.push_back({fmt::format("\"{}\"", transient.name.text),
                             {{std::nullopt, scope_->resolve(reward)}},
                             [this, reward] { return assigned_reward(reward); }});
  }
  return built;
}

Expression JaniChain::after_step(const Syntax& reward) const {
  Scope after{*scope_, {}};
  std::size_t index = 0;
  for (const auto* kind : {&network_->variables, &network_->transients}) {
    for (const JaniVariable& variable : *kind)
      after.define(
          variable.name,
          {variable.type, Expression::variable(primed_variable(with_transients_, index++))});
  }
  return use_for_key(after.resolve(reward), Type::real, "exp");
}

Expression JaniChain::mean_over_steps(const Expression& value, const Place& place) const {
  return expected_jump_reward(with_transients_, {value, place, transient_starts_});
}

Expression JaniChain::step_reward(const Syntax& reward) const {
  return mean_over_steps(after_step(reward), reward.place);
}

Expression JaniChain::assigned_reward(const Syntax& reward) const {
  std::map<std::size_t, Expression> unassigned;
  for (const auto& [variable, start] : transient_starts_)
    unassigned.emplace(primed_variable(with_transients_, variable), start);
  const Expression value = after_step(reward);
  const Expression otherwise = substitute(value, unassigned);
  return otherwise.id() == value.id() ? 0 : mean_over_steps(value - otherwise, reward.place);
}

}  // namespace zerovar::detail
