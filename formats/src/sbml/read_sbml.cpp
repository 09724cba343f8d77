// From a reaction network to a chain. A kinetic law is taken literally, as the rate of a jump.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "chain_text.hpp"
#include "expression/substitution.hpp"
#include "imported_syntax.hpp"
#include "sbml/event_cascade.hpp"
#include "sbml/net_rate.hpp"
#include "sbml/sbml_state.hpp"
#include "sbml/set_times.hpp"

namespace zerovar::detail {
namespace {

constexpr std::string_view kUseOfTime =
    "the time is supported only in comparisons with constants, such as time >= 10";

std::vector<Assignment> assignments_of(const NewValues& values) {
  std::vector<Assignment> assignments;
  for (const auto& [variable, value] : values) {
    if (!value.is_variable(variable)) assignments.push_back({variable, value});
  }
  return assignments;
}

class SbmlChainBuilder {
 public:
  SbmlChainBuilder(const ReactionNetwork& network, const SbmlSymbols& symbols, Scope& scope)
      : network_(&network),
        symbols_(&symbols),
        scope_(&scope),
        state_(symbols, scope),
        stage_(state_.variables().size()),
        times_(stage_, stage_ + 1) {
    scope.define({std::string{kSbmlTime}}, {Type::real, Expression::variable(stage_ + 1)});
  }

  BuiltChain build() && {
    learn_times();
    chain_.variables = state_.variables();
    chain_.variables.push_back({"time.stage", 0, 0, static_cast<double>(times_.stages() - 1)});
    EventCascade cascade{instant_events()};
    fire_at_start(cascade);
    for (const SbmlReaction& reaction : network_->reactions) add_reaction(reaction, cascade);
    std::vector<RewardStructure> rewards = define_symbols();
    add_resets(cascade);
    if (!reads_stage_) chain_.variables.pop_back();

    std::vector<std::string> labels(chain_.actions.size());
    std::ranges::transform(chain_.actions, labels.begin(), &Action::label);
    std::ranges::sort(labels);
    return {.chain = std::move(chain_),
            .action_labels = labels,
            .commands = labels.size(),
            .rewards = std::move(rewards)};
  }

 private:
  using When = SbmlSymbols::When;

  Typed resolve(const Syntax& math) { return scope_->resolve(symbols_->in_scope(math, When::now)); }

  void learn_times() {
    const auto learn = [&](const Syntax& math) {
      times_.learn(resolve(math).expression, math.place);
    };
    if (!network_->reads_time) return;
    for (const SbmlReaction& reaction : network_->reactions) learn(reaction.law);
    for (const SbmlSetting& rule : network_->rules) learn(rule.value);
    for (const SbmlEvent& event : network_->events) {
      learn(event.trigger);
      for (const SbmlSetting& setting : event.settings) learn(setting.value);
    }
  }

  [[nodiscard]] Expression staged(const Expression& value, const Place& place) const {
    if (!network_->reads_time) return value;
    if (auto result = times_.staged(value)) return *std::move(result);
    throw error_at(place, kUseOfTime);
  }

  void note_use(const Expression& value) {
    reads_stage_ = reads_stage_ || (network_->reads_time && variables_read(value).contains(stage_));
  }

  std::vector<InstantEvent> instant_events() {
    std::vector<InstantEvent> events;
    for (const SbmlEvent& text : network_->events) {
      InstantEvent& event = events.emplace_back(InstantEvent{
          .place = text.name.place,
          .trigger =
              staged(use(resolve(text.trigger), Type::boolean, "a trigger"), text.trigger.place),
          .held_before_start = text.held_before_start,
          .is_persistent = text.is_persistent,
          .uses_values_at_trigger = text.uses_values_at_trigger});
      if (text.priority)
        event.priority = use_constant(resolve(*text.priority), Type::real, "a priority");
      std::set<std::size_t> assigned;
      for (const SbmlSetting& setting : text.settings) {
        const auto [variable, value] = state_.assignment(setting);
        if (!assigned.insert(variable).second)
          throw error_at(setting.target.place,
                         fmt::format("'{}' is updated twice at once", setting.target.text));
        event.assignments.push_back({variable, staged(value, setting.target.place)});
      }
    }
    return events;
  }

  /// Those at time 0, and those just after it.
  void fire_at_start(EventCascade& cascade) {
    std::set<std::size_t> all;
    while (all.size() < cascade.events().size()) all.insert(all.size());
    NewValues start;
    for (const Variable& variable : chain_.variables) start.emplace(start.size(), variable.start);
    const NewValues at_zero = cascade.follow(nullptr, start, all).values;
    start = at_zero;
    start[stage_] = 1;
    const Place place = all.empty() ? Place{} : cascade.events().front().place;
    for (const auto& [variable, value] : cascade.follow(&at_zero, start, all).values) {
      if (std::isnan(value.value()))
        throw error_at(place, "the events at the start fail: " + chain_.why_undefined);
      start_at(chain_.variables[variable], value.value(), place);
    }
  }

  /// By variable. Boundary species are left out.
  std::map<std::size_t, double> changes_by(std::span<const SbmlReaction::Part> parts) {
    std::map<std::size_t, double> changes;
    for (const auto& [species, count] : parts) {
      const SbmlSymbol& symbol = *symbols_->entry(species).symbol;
      if (symbol.is_boundary) continue;
      const Syntax change =
          symbol.conversion_factor
              ? operation("*", count.place, list_of(count, name_syntax(*symbol.conversion_factor)))
              : count;
      changes[state_.variable_of(species)] += use_whole_constant(
          resolve(change), fmt::format("the stoichiometry of '{}'", species.text));
    }
    return changes;
  }

  void add_reaction(const SbmlReaction& reaction, EventCascade& cascade) {
    const Name& name = reaction.name;
    check_command_count(chain_.actions.size() + 1, name.place);
    const ReactionSides sides{changes_by(reaction.reactants), changes_by(reaction.products)};
    std::map<std::size_t, double> shifts = sides.products;
    for (const auto& [variable, count] : sides.reactants) shifts[variable] -= count;
    const Expression law = staged(use_for_key(resolve(name_syntax(name)), Type::real, "kineticLaw"),
                                  reaction.law.place);
    const auto rates =
        reaction.is_reversible ? split_net_rate(law, sides, chain_.variables) : TwoWayRates{law, 0};
    if (!rates) {
      throw error_at(name.place,
                     fmt::format("reaction '{}' is reversible, and its law is not plainly a "
                                 "forward rate less a backward one; "
                                 "write it as two reactions, or mark it reversible=\"false\"",
                                 name.text));
    }
    add_jump(name, rates->forward, shifts, cascade);
    if (rates->backward.is(0)) return;
    for (auto& [variable, shift] : shifts) shift = -shift;
    add_jump({name.text + ".reverse", name.place}, rates->backward, shifts, cascade);
  }

  /// A jump that triggers nothing is kept apart, since plain shifts are the quickest to simulate.
  void add_jump(const Name& name, const Expression& rate,
                const std::map<std::size_t, double>& shifts, EventCascade& cascade) {
    NewValues shifted;
    for (const auto& [variable, shift] : shifts) {
      if (shift != 0) shifted.emplace(variable, Expression::variable(variable) + shift);
    }
    const NewValues unchanged;
    const auto [fires, values] = cascade.follow(&unchanged, shifted, cascade.watching(shifted));
    Participant commands{{!fires, {{rate, assignments_of(shifted)}}, name.place}};
    if (!fires.is(0)) commands.push_back({fires, {{rate, assignments_of(values)}}, name.place});
    note_use(rate);
    note_use(fires);
    for (const auto& [variable, value] : values) note_use(value);
    chain_.actions.push_back({name.text, {std::move(commands)}});
  }

  /// Gives the ruled symbols their names, and makes a reward of each symbol that may be asked for.
  std::vector<RewardStructure> define_symbols() {
    std::vector<RewardStructure> rewards;
    for (const SbmlSymbols::Entry& entry : symbols_->entries()) {
      const Name& name = entry.symbol->name;
      Typed value = scope_->resolve(SbmlSymbols::amount_of(entry, When::now));
      if (entry.rule != nullptr) {
        const auto in_stages =
            network_->reads_time ? times_.staged(value.expression) : value.expression;
        value.expression = in_stages.value_or(0);
        if (!in_stages) value = faulty(value.type, entry.rule->place, std::string{kUseOfTime});
        note_use(value.expression);
        scope_->define(name, value);
      }
      if (!entry.symbol->is_species && entry.behaviour == SbmlSymbols::Behaviour::fixed) continue;
      value.type = Type::real;
      rewards.push_back({fmt::format("\"{}\"", name.text), {{std::nullopt, value}}});
    }
    return rewards;
  }

  void add_resets(EventCascade& cascade) {
    std::map<std::size_t, std::set<std::size_t>> by_stage;
    for (std::size_t event = 0; event < cascade.events().size(); ++event) {
      for (const std::size_t stage : times_.turning_stages(cascade.events()[event].trigger))
        by_stage[stage].insert(event);
    }
    for (std::size_t stage = 2; stage < times_.stages(); ++stage) {
      const NewValues before{{stage_, static_cast<double>(stage - 1)}};
      const std::set<std::size_t>& events = by_stage[stage];
      NewValues values =
          cascade.follow(&before, {{stage_, static_cast<double>(stage)}}, events).values;
      if (!reads_stage_) values.erase(stage_);
      const Place place =
          events.empty() ? network_->reads_time.value() : cascade.events()[*events.begin()].place;
      Reset reset{times_.time_of(stage), stage % 2 == 1, assignments_of(values), place};
      if (!reset.assignments.empty()) chain_.resets.push_back(std::move(reset));
    }
  }

  const ReactionNetwork* network_;
  const SbmlSymbols* symbols_;
  Scope* scope_;
  SbmlState state_;
  std::size_t stage_;  // The number of that variable, which is dropped if nothing comes to read it.
  SetTimes times_;
  bool reads_stage_ = false;
  Chain chain_{.time = Time::continuous,
               .variables = {},
               .actions = {},
               .why_undefined = "a fraction, or events that trigger one another on and on",
               .may_come_to_rest = true};
};

}  // namespace

ChainText sbml_chain_text(const std::shared_ptr<const Source>& model, const Warn& warn) {
  const auto network = std::make_shared<const ReactionNetwork>(parse_sbml(model, warn));
  const auto symbols = std::make_shared<const SbmlSymbols>(*network);
  return {
      .definitions = symbols->definitions(),
      .build = [network, symbols](
                   Scope& scope) { return SbmlChainBuilder{*network, *symbols, scope}.build(); },
      .dialect = Dialect::extended};
}

}  // namespace zerovar::detail
