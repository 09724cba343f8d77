// A count can have two levels at which it settles, with many unlikely steps between them. Paths of
// any ordinary length then show only one.
#pragma once

#include <span>
#include <vector>

#include "chain/chain.hpp"
#include "survey.hpp"

namespace zerovar::detail {

/// Takes each variable for a birth-death chain, whose rates are averages over `states` with that
/// variable alone changed. Returns the slowest crossing to a second level that may matter, if a
/// step takes the time `holding`.
SlowChange find_second_well(const Chain& chain, std::span<const std::vector<double>> states,
                            double holding);

}  // namespace zerovar::detail
