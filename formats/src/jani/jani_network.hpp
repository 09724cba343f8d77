// The declarations of a JANI model: its constants, functions and variables, and the automata of its
// system. Their edges are left for when the constants are known.
#pragma once

#include <optional>
#include <vector>

#include "chain/chain.hpp"
#include "prism/scope.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

struct JaniVariable {
  Name name;  // As the scope knows it.
  Type type;
  std::optional<Syntax> lowest{};
  std::optional<Syntax> highest{};
  std::optional<Syntax> start{};
};

/// An element of the system. One automaton may be several.
struct JaniAutomaton {
  const TreeValue* text;
  const TreeValue* element;
  Renaming locals{};
  ByName<std::size_t> locations{};
  std::optional<Name> location_variable{};  // If it has more than one.

  /// Throws InputError if there is no such location.
  [[nodiscard]] double location(const TreeValue& name) const;
  /// Holds where the automaton is in that location.
  [[nodiscard]] Syntax is_in(const TreeValue& name) const;
};

struct JaniNetwork {
  TreeValue file;
  Time time = Time::discrete;
  std::vector<JaniAutomaton> automata{};
  std::vector<JaniVariable> variables{};   // Of the state, locations included.
  std::vector<JaniVariable> transients{};  // Each is also a formula, for its value in a state.
  std::vector<Definition> definitions{};
};

/// Throws InputError for a malformed model, and by name for a type or a feature that is not
/// supported.
JaniNetwork read_network(TreeValue file);

}  // namespace zerovar::detail
