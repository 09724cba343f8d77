// The likeliest way to a rare set may be one that a mean field cannot show. Both checks then throw
// SolverFailure. `mean` is the mean field's own path.
#pragma once

#include "fit/terms.hpp"
#include "fluid/likeliest_path.hpp"

namespace zerovar::detail {

/// For a mode that seldom switches.
void refuse_modes(const ProblemData& problem, const Generator& generator, MeanField& field,
                  const TimeGrid& grid, const Trajectory& mean);

/// For a switch that a count throws only when it is far from its mean, unless to get there is far
/// less likely than the `chance` of the set.
void refuse_switches(const ProblemData& problem, const Generator& generator, const Trajectory& mean,
                     double chance);

}  // namespace zerovar::detail
