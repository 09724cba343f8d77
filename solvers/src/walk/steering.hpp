#pragma once

#include "problem_data.hpp"
#include "walk/piecewise.hpp"

namespace zerovar::detail {

/// The size of u, kept above a floor so that every rewarding path stays possible (Awad et al. 2013,
/// Theorem 1). Where a path ends unpaid it is 0, and no steered path goes. If u `may_mislead`, the
/// floor is high, since a low one would leave steps that matter all but undrawn.
Piecewise steering_of(const Piecewise& u, const ProblemData& problem, bool may_mislead);

}  // namespace zerovar::detail
