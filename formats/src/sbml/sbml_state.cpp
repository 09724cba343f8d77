#include "sbml/sbml_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "built_chain.hpp"
#include "imported_syntax.hpp"

namespace zerovar::detail {
namespace {

bool is_countable(double value) {
  return value == std::floor(value) && std::abs(value) < kLargestInteger;
}

double level_number(const std::vector<double>& levels, double value) {
  return static_cast<double>(std::ranges::lower_bound(levels, value) - levels.begin());
}

}  // namespace

SbmlState::SbmlState(const SbmlSymbols& symbols, Scope& scope)
    : symbols_(&symbols), scope_(&scope) {
  for (const SbmlSymbols::Entry& entry : symbols.entries()) {
    if (entry.behaviour == SbmlSymbols::Behaviour::changed) add(entry);
  }
}

std::vector<double> SbmlState::levels_of(const SbmlSymbols::Entry& entry, double start) const {
  std::set<double> levels{start};
  for (const Syntax* math : entry.event_values) {
    const Syntax value = symbols_->in_scope(*math, SbmlSymbols::When::now);
    if (!symbols_->is_fixed(value)) return {};
    levels.insert(number_of(value));
  }
  return {levels.begin(), levels.end()};
}

void SbmlState::add(const SbmlSymbols::Entry& entry) {
  const Name& name = entry.symbol->name;
  check_variable_count(variables_.size() + 1, name.place);
  Slot& slot = slots_.emplace(name.text, Slot{variables_.size()}).first->second;
  Variable& variable = variables_.emplace_back(Variable{name.text});
  const Expression value = Expression::variable(slot.index);
  const Syntax start_syntax = SbmlSymbols::amount_of(entry, SbmlSymbols::When::start);
  if (entry.symbol->is_species) {
    variable.lowest = 0;
    const std::string role = fmt::format("the initial amount of '{}'", name.text);
    start_at(variable, use_whole_constant(scope_->resolve(start_syntax), role), name.place);
    scope_->define(name, {Type::integer, value});
    return;
  }

  const double start = number_of(start_syntax);
  const std::vector<double> levels = levels_of(entry, start);
  if (is_countable(start) && std::ranges::all_of(levels, is_countable)) {
    variable.start = start;
    if (!levels.empty()) variable = {name.text, start, levels.front(), levels.back()};
    scope_->define(name, {Type::integer, value});
  } else if (!levels.empty()) {
    slot.levels = levels;
    variable = {name.text + ".level", level_number(levels, start), 0,
                level_number(levels, levels.back())};
    scope_->define(
        name, {Type::real, Expression::lookup(std::make_shared<const LookupArray>(levels), value)});
  } else {
    throw error_at(
        name.place,
        fmt::format("'{}' is not whole, so events may only set it to constants", name.text));
  }
}

double SbmlState::number_of(const Syntax& syntax) const {
  return use_constant(scope_->resolve(syntax), Type::real, "this value");
}

Assignment SbmlState::assignment(const SbmlSetting& setting) const {
  const Slot& slot = slots_.at(setting.target.text);
  if (symbols_->is_diluted(symbols_->entry(setting.target))) {
    throw error_at(
        setting.target.place,
        fmt::format("an event that sets the concentration of '{}' is not supported, since "
                    "its compartment changes size; give it hasOnlySubstanceUnits",
                    setting.target.text));
  }
  const Syntax value =
      symbols_->amount_for(symbols_->entry(setting.target), setting.value, SbmlSymbols::When::now);
  if (!slot.levels.empty()) return {slot.index, level_number(slot.levels, number_of(value))};
  return {slot.index, use_whole(scope_->resolve(value),
                                fmt::format("the new value of '{}'", setting.target.text))};
}

}  // namespace zerovar::detail
