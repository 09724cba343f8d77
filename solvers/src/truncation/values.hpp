// The backward equations on a table: what a path collects from each state up to its first exit.
#pragma once

#include <span>

#include "budget.hpp"
#include "state_table.hpp"
#include "value_table.hpp"

namespace zerovar::detail {

/// Fills in u for phases that have their roles, their pay, and the kind and length of their grid.
/// Only the share `leak` of the jumps to the outside ends a path; after the rest it stays put.
void solve_values(const StateTable& table, std::span<ValueTable> phases, double leak,
                  Budget& budget);

}  // namespace zerovar::detail
