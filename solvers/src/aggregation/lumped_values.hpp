// From the solution on a lumped chain to a formula in the model's own variables.
#pragma once

#include "aggregation/lumped_chain.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

/// `lumped` is solved. The formula reads the phase and the cell of time, by `grids`. If there is
/// one grid, it is for the last phase. A lump without a positive value gets one from those at its
/// distance, and if none has any, u only leads toward the reward.
Expression formula_of(const LumpedChain& lumped, const Lumping& lumping,
                      std::span<const TimeGrid> grids, const ProblemData& problem);

}  // namespace zerovar::detail
