// The edges of one JANI automaton as commands.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "jani/jani_network.hpp"

namespace zerovar::detail {

/// The edges that have one action, or none.
struct JaniEdges {
  Participant commands{};
  std::optional<Place> without_rate{};  // One that has none, in a ctmc.

  // Assignments may be ordered by an index, across the automata that move together.
  std::map<std::size_t, double> first_written{};  // The lowest index, by variable.
  std::map<std::size_t, double> last_read{};      // The highest.
};

/// Transient variables are numbered after those of the state. Commands assign both kinds, and read
/// the state alone.
class EdgeReader {
 public:
  /// The scope knows the variables.
  EdgeReader(const JaniNetwork& network, Scope& scope);

  /// What each transient is in a step that does not assign it.
  [[nodiscard]] const std::map<std::size_t, Expression>& transient_starts() const {
    return transient_starts_;
  }

  /// By action, with "" for none.
  ByName<JaniEdges> read(const JaniAutomaton& automaton);

 private:
  struct Slot {
    std::size_t index;
    Type type;
  };
  struct Update {
    double index;
    Name name;
    Assignment assignment;
  };

  void add_edge(const TreeValue& edge, JaniEdges& edges);
  [[nodiscard]] Expression wrapped(const TreeValue& object, std::string_view key, Type type);
  Update read_update(const TreeValue& text);
  std::vector<Assignment> merge(std::vector<Update> updates, JaniEdges& edges) const;

  const JaniNetwork* network_;
  const JaniAutomaton* automaton_ = nullptr;
  Scope* scope_;
  Scope in_step_;  // Where a transient is a variable, which an earlier assignment may have set.
  ByName<Slot> slots_;
  std::map<std::size_t, Expression> transient_starts_;
};

}  // namespace zerovar::detail
