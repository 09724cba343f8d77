// Which edges of which automata fire together.
#pragma once

#include <span>
#include <vector>

#include "jani/jani_edges.hpp"

namespace zerovar::detail {

/// An action for the silent edges of each automaton, and one for each synchronisation vector.
std::vector<Action> compose_system(const JaniNetwork& network,
                                   std::span<const ByName<JaniEdges>> edges,
                                   std::span<const Variable> variables, const Warn& warn);

}  // namespace zerovar::detail
