// Values that the graph of a table decides without arithmetic: 0, 1, infinity, and any other that
// every path from a state is paid.
#pragma once

#include <span>

#include "approximation/value_table.hpp"
#include "chain/row_table.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {

/// Makes such states final, in a phase without end. Afterwards every path leaves the inside, or is
/// discounted there.
/// Throws SolverFailure if paths are paid rewards of both signs for ever.
void settle_endless(const RowTable& table, ValueTable& phase, double never_ending);

/// The same in a phase with a length, after which `next` begins.
void settle_bounded(const RowTable& table, ValueTable& phase, const ValueTable& next);

/// Both, for all the phases of a total.
void settle_total(const RowTable& table, std::span<ValueTable> phases, double never_ending);

/// The range of what is paid in the states that can be reached from `state`, with zero.
Range pay_ahead(const RowTable& table, const ValueTable& phase, StateId state);

}  // namespace zerovar::detail
