// BiCGSTAB for chains too large to eliminate. A Krylov method loses the small entries of a solution
// among the large, so each round solves for the relative correction to every entry.
#pragma once

#include "budget.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// The chain must be strongly connected, and `right_side` not negative. The error bound is checked
/// against the equations, and is infinite if none could be found. If `is_rough`, the solution has
/// only about the right shape, and no bound is sought.
Bounded solve_by_krylov(const TransientChain& chain, const Vector& right_side, Direction direction,
                        bool is_rough, Budget& budget);

}  // namespace zerovar::detail
