// Making the time of a discrete chain part of its state, for questions that depend on it.
#pragma once

#include "problem_data.hpp"

namespace zerovar::detail {

/// Appends the variable t, the number of steps taken, to the chain. The question is a total of one
/// phase; that becomes endless, and its length a condition on t.
ProblemData with_step_counter(ProblemData problem);

/// The chain with one more variable, which counts its jumps up to `horizon`.
Chain with_counter(Chain chain, std::string name, double horizon);

}  // namespace zerovar::detail
