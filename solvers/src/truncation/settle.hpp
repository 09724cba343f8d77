// Values that the graph of a table decides without arithmetic: 0, 1, infinity, and any other that
// every path from a state is paid.
#pragma once

#include "state_table.hpp"
#include "value_table.hpp"

namespace zerovar::detail {

/// Makes such states final, in a phase without end. Afterwards every path leaves the inside.
/// Throws SolverFailure if paths are paid rewards of both signs for ever.
void settle_endless(const StateTable& table, ValueTable& phase, double never_ending);

/// The same in a phase with a length, after which `next` begins.
void settle_bounded(const StateTable& table, ValueTable& phase, const ValueTable& next);

}  // namespace zerovar::detail
