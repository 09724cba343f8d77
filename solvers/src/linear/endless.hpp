// The linear equations of a transient chain when no horizon ends its paths. They are solved one
// strongly connected component at a time, by elimination where that is cheap and else by BiCGSTAB.
#pragma once

#include "budget.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// The expected time in each state before leaving, from the distribution `start`. It is zero just
/// in the states that cannot be reached. Throws SolverFailure if its error cannot be bounded,
/// and Divergence, with an index of the chain, if it is infinite. If `is_rough`, it need only have
/// about the right shape.
Bounded time_until_leaving(const TransientChain& chain, const Vector& start, Budget& budget,
                           bool is_rough = false);

/// The expected reward before leaving, from each state, when `reward` is paid per unit of time.
Vector reward_until_leaving(const TransientChain& chain, const Vector& reward, Budget& budget);

}  // namespace zerovar::detail
