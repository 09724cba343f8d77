// What the names of an SBML model mean. In the file's mathematics a species may stand for its
// concentration, and in an initial assignment every name for its value at the start. In the scope,
// and so in questions, a species is its amount.
#pragma once

#include <cstdint>
#include <vector>

#include "prism/scope.hpp"
#include "sbml/reaction_network.hpp"

namespace zerovar::detail {

class SbmlSymbols {
 public:
  enum class Behaviour : std::uint8_t {
    fixed,
    ruled,
    changed
  };  // The last by reactions or events.
  enum class When : std::uint8_t { start, now };

  struct Entry {
    const SbmlSymbol* symbol;
    Behaviour behaviour = Behaviour::fixed;
    const Syntax* initial_assignment = nullptr;
    const Syntax* rule = nullptr;
    std::vector<const Syntax*> event_values{};
  };

  /// The network must outlive it. Throws InputError for an unknown name, or a conflict.
  explicit SbmlSymbols(const ReactionNetwork& network);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const Entry& entry(const Name& name) const { return entries_[index_of(name)]; }

  /// Constants for the fixed symbols, and formulas for the rest. They read the changed symbols, by
  /// their own names, and the time.
  [[nodiscard]] std::vector<Definition> definitions() const;

  /// The file's mathematics, in terms of those.
  [[nodiscard]] Syntax in_scope(Syntax math, When when) const;
  /// The same for a value that is given to a symbol, as an amount if that is a species.
  [[nodiscard]] Syntax amount_for(const Entry& target, Syntax math, When when) const;
  [[nodiscard]] static Syntax amount_of(const Entry& entry, When when);

  /// Whether it reads nothing but fixed symbols.
  [[nodiscard]] bool is_fixed(const Syntax& syntax_in_scope) const;
  /// Whether formulas read the symbol as a concentration, in a compartment that changes its size.
  [[nodiscard]] bool is_diluted(const Entry& entry) const {
    return entry.symbol->is_concentration && !is_fixed(size_for(*entry.symbol, When::now));
  }

 private:
  [[nodiscard]] std::size_t index_of(const Name& name) const;
  Entry& entry_to_change(const Name& name, Behaviour behaviour);
  [[nodiscard]] Syntax value_of(const Name& name, When when) const;
  [[nodiscard]] Syntax size_for(const SbmlSymbol& species, When when) const;
  [[nodiscard]] std::optional<Syntax> start_of(const Entry& entry) const;

  const ReactionNetwork* network_;
  std::vector<Entry> entries_;
  ByName<std::size_t> indices_;
  ByName<Place> reactions_;
};

}  // namespace zerovar::detail
