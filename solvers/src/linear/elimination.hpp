// Gaussian elimination without subtraction (Grassmann, Taksar and Heyman 1985). Each pivot is
// summed from the rates that leave its state, so every entry of a solution is accurate relative to
// its own size, however stiff the chain. No general sparse LU offers that. Where weights grow, a
// subtraction cannot be avoided, and the error bound allows for what it cancels.
#pragma once

#include <optional>

#include "budget.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

/// Nothing if it would take more than `most_work`, or more memory than the budget has. Throws
/// SolverFailure if underflow could have spoilt the solution, and Divergence if there is none.
std::optional<Bounded> solve_by_elimination(const TransientChain& chain, const Vector& right_side,
                                            Direction direction, double most_work, Budget& budget);

}  // namespace zerovar::detail
