// The linear equations of a transient chain when no horizon ends its paths. They are solved one
// strongly connected component at a time, by elimination where that is cheap and else by BiCGSTAB.
#pragma once

#include "budget.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// An iteration that cannot vouch for this relative error gives way to elimination.
inline constexpr double kGoodError = 1e-7;

/// The expected time in each state before leaving, from the distribution `start`. It is zero just
/// in the states that cannot be reached. Throws SolverFailure if its error cannot be bounded,
/// and Divergence, with an index of the chain, if it is infinite.
Bounded time_until_leaving(const TransientChain& chain, const Vector& start, Budget& budget,
                           double good_error = kGoodError);

/// The expected reward before leaving, from each state, when `reward` is paid per unit of time.
Vector reward_until_leaving(const TransientChain& chain, const Vector& reward, Budget& budget);

}  // namespace zerovar::detail
