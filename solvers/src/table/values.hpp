// The backward equations on a table: what a path collects from each state up to its first exit.
#pragma once

#include <functional>
#include <span>

#include "approximation/value_table.hpp"
#include "budget.hpp"
#include "chain/row_table.hpp"

namespace zerovar::detail {

/// Counting exits as worthless would make u far too low near the table's edge, and importance
/// weights heavy there. A few still count so, which makes sure that the equations have a solution.
inline constexpr double kSteeringLeak = 0.01;

/// A state whose value is infinite is of no use in a martingale or a weight, so it is put outside.
void drop_infinite_values(ValueTable& phase);

/// The values of the states outside a table, by state, in a phase with this much time left.
using Beyond = std::function<std::vector<double>(std::size_t phase, double left)>;

/// Fills in u for phases that have their roles, their pay, and the kind and length of their grid.
/// Only the share `leak` of the jumps to the outside ends a path; after the rest it stays put.
/// Those that end it are paid `beyond`, or nothing if that is empty.
void solve_values(const RowTable& table, std::span<ValueTable> phases, double leak, Budget& budget,
                  const Beyond& beyond = {});

/// As many cells of time as are `wanted`, if the table is not too wide for them.
std::size_t affordable_cells(double wanted, const ValueTable& phase, const Budget& budget);

}  // namespace zerovar::detail
