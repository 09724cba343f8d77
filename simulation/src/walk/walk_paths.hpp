// The simulators of a walk. Each function gives what a thread runs on a batch.
#pragma once

#include <functional>

#include "design.hpp"

namespace zerovar::detail {

using WalkWorker = std::function<void(Batch&)>;

/// Under the plain method, the control, or tilted to Cramer's root.
WalkWorker walk_totals(const Design& design);
/// In the long run, under the plain method, the control, or that of Minh and Sorli.
WalkWorker walk_cycles(const Design& design);
/// Under importance sampling with u.
WalkWorker steered_walks(const Design& design);
/// In the long run, by the records of the tilted walk.
WalkWorker ladder_samples(const Design& design);

/// What a method that has no u needs but the walk or its question lacks, or "".
std::string walk_method_needs(Method method, const ProblemData& problem);

/// The tilt toward a total's reward under which weights neither grow nor fade. It is 0 if the walk
/// drifts there by itself, or there is none.
double cramer_tilt(const ProblemData& problem);

}  // namespace zerovar::detail
