#include "sbml/sbml_symbols.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "imported_syntax.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {
namespace {

Name name_at(const Name& name, SbmlSymbols::When when) {
  return {name.text + (when == SbmlSymbols::When::start ? "(0)" : "(t)"), name.place};
}

void check_function_body(const Syntax& body, const Definition& function) {
  if (body.kind == Syntax::Kind::name && std::ranges::count(function.parameters, body.text) == 0) {
    throw error_at(body.place,
                   fmt::format("function '{}' reads '{}', which is none of its parameters",
                               function.name.text, body.text));
  }
  for (const Syntax& operand : body.operands) check_function_body(operand, function);
}

}  // namespace

SbmlSymbols::SbmlSymbols(const ReactionNetwork& network) : network_(&network) {
  for (const SbmlSymbol& symbol : network.symbols) {
    const auto [first, is_new] = indices_.emplace(symbol.name.text, entries_.size());
    if (!is_new)
      throw duplicate("the name", symbol.name, entries_[first->second].symbol->name.place);
    entries_.push_back({&symbol});
  }
  for (const auto& [target, value] : network.rules)
    entry_to_change(target, Behaviour::ruled).rule = &value;
  for (const auto& [target, value] : network.initial_assignments) {
    Entry& entry = entries_[index_of(target)];
    if (std::exchange(entry.initial_assignment, &value) != nullptr || entry.rule != nullptr)
      throw error_at(target.place,
                     fmt::format("'{}' already has an initial assignment or a rule", target.text));
  }
  for (const SbmlEvent& event : network.events) {
    for (const auto& [target, value] : event.settings)
      entry_to_change(target, Behaviour::changed).event_values.push_back(&value);
  }
  const auto take_part = [&](const SbmlReaction::Part& part) {
    const SbmlSymbol& species = *entry(part.species).symbol;
    if (!species.is_species)
      throw error_at(part.species.place, fmt::format("'{}' is not a species", part.species.text));
    if (!species.is_boundary) entry_to_change(part.species, Behaviour::changed);
  };
  for (const SbmlReaction& reaction : network.reactions) {
    if (indices_.contains(reaction.name.text))
      throw duplicate("the name", reaction.name, entry(reaction.name).symbol->name.place);
    const auto [first, is_new] = reactions_.emplace(reaction.name.text, reaction.name.place);
    if (!is_new) throw duplicate("the reaction", reaction.name, first->second);
    std::ranges::for_each(reaction.reactants, take_part);
    std::ranges::for_each(reaction.products, take_part);
  }
}

std::size_t SbmlSymbols::index_of(const Name& name) const {
  const auto found = indices_.find(name.text);
  if (found == indices_.end()) throw unknown_word("name", name, names_in(indices_));
  return found->second;
}

SbmlSymbols::Entry& SbmlSymbols::entry_to_change(const Name& name, Behaviour behaviour) {
  Entry& entry = entries_[index_of(name)];
  if (entry.symbol->is_constant || entry.behaviour == Behaviour::ruled) {
    throw error_at(name.place,
                   fmt::format("'{}' cannot be changed here, for it {}", name.text,
                               entry.symbol->is_constant ? "is constant" : "follows a rule"));
  }
  entry.behaviour = behaviour;
  return entry;
}

Syntax SbmlSymbols::amount_of(const Entry& entry, When when) {
  const bool has_own_name = entry.behaviour == Behaviour::fixed ||
                            (entry.behaviour == Behaviour::changed && when == When::now);
  return name_syntax(has_own_name ? entry.symbol->name : name_at(entry.symbol->name, when));
}

Syntax SbmlSymbols::size_for(const SbmlSymbol& species, When when) const {
  return amount_of(entry(species.compartment), when);
}

Syntax SbmlSymbols::value_of(const Name& name, When when) const {
  if (name.text == kSbmlTime)
    return when == When::start ? number_syntax(0, name.place) : name_syntax(name);
  if (reactions_.contains(name.text)) return name_syntax(name_at(name, when));
  const Entry& known = entry(name);
  Syntax amount = amount_of(known, when);
  amount.place = name.place;
  if (!known.symbol->is_concentration) return amount;
  return operation("/", name.place, list_of(std::move(amount), size_for(*known.symbol, when)));
}

Syntax SbmlSymbols::in_scope(Syntax math, When when) const {
  if (math.kind == Syntax::Kind::name) return value_of({math.text, math.place}, when);
  for (Syntax& operand : math.operands) operand = in_scope(std::move(operand), when);
  return math;
}

Syntax SbmlSymbols::amount_for(const Entry& target, Syntax math, When when) const {
  Syntax value = in_scope(std::move(math), when);
  if (!target.symbol->is_concentration) return value;
  const Place place = value.place;
  return operation("*", place, list_of(std::move(value), size_for(*target.symbol, when)));
}

bool SbmlSymbols::is_fixed(const Syntax& syntax_in_scope) const {
  if (syntax_in_scope.kind != Syntax::Kind::name)
    return std::ranges::all_of(syntax_in_scope.operands,
                               [&](const Syntax& part) { return is_fixed(part); });
  const auto found = indices_.find(syntax_in_scope.text);
  return found != indices_.end() && entries_[found->second].behaviour == Behaviour::fixed;
}

std::optional<Syntax> SbmlSymbols::start_of(const Entry& entry) const {
  if (const Syntax* math = entry.rule != nullptr ? entry.rule : entry.initial_assignment)
    return amount_for(entry, *math, When::start);
  const SbmlSymbol& symbol = *entry.symbol;
  if (!symbol.start || !symbol.starts_as_concentration) return symbol.start;
  return operation("*", symbol.name.place, list_of(*symbol.start, size_for(symbol, When::start)));
}

std::vector<Definition> SbmlSymbols::definitions() const {
  std::vector<Definition> definitions = network_->functions;
  for (const Definition& function : definitions)
    check_function_body(function.body.value(), function);
  const auto add_formula = [&](const Name& name, When when, Syntax body) {
    definitions.push_back(
        {.kind = Definition::Kind::formula, .name = name_at(name, when), .body = std::move(body)});
  };
  for (const Entry& entry : entries_) {
    const Name& name = entry.symbol->name;
    std::optional<Syntax> start = start_of(entry);
    if (entry.behaviour == Behaviour::fixed) {
      definitions.push_back({.name = name, .type = Type::real, .body = std::move(start)});
      continue;
    }
    if (!start) throw error_at(name.place, fmt::format("'{}' has no initial value", name.text));
    add_formula(name, When::start, *std::move(start));
    if (entry.rule != nullptr)
      add_formula(name, When::now, amount_for(entry, *entry.rule, When::now));
  }
  for (const SbmlReaction& reaction : network_->reactions) {
    for (const When when : {When::start, When::now})
      add_formula(reaction.name, when, in_scope(reaction.law, when));
  }
  return definitions;
}

}  // namespace zerovar::detail
