// The symbols of an SBML model that change, as the variables of a chain.
#pragma once

#include <vector>

#include "chain/chain.hpp"
#include "sbml/sbml_symbols.hpp"

namespace zerovar::detail {

/// A species is its count, and any other symbol is itself as long as it is whole. One that events
/// only ever set to constants need not be: its variable numbers the levels that it can take.
class SbmlState {
 public:
  /// The scope holds the symbols' definitions, and gains the variables. Both must outlive this.
  SbmlState(const SbmlSymbols& symbols, Scope& scope);

  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] std::size_t variable_of(const Name& symbol) const {
    return slots_.at(symbol.text).index;
  }
  /// Throws InputError if the value is a constant that the variable cannot take.
  [[nodiscard]] Assignment assignment(const SbmlSetting& setting) const;

 private:
  struct Slot {
    std::size_t index;
    std::vector<double> levels{};  // Rising. None if the variable is the value itself.
  };

  void add(const SbmlSymbols::Entry& entry);
  /// None unless events only set it to constants.
  [[nodiscard]] std::vector<double> levels_of(const SbmlSymbols::Entry& entry, double start) const;
  [[nodiscard]] double number_of(const Syntax& syntax) const;

  const SbmlSymbols* symbols_;
  Scope* scope_;
  std::vector<Variable> variables_;
  ByName<Slot> slots_;
};

}  // namespace zerovar::detail
