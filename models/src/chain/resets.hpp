// Changes of the state at set times. They cut a total into phases.
#pragma once

#include <vector>

#include "problem_data.hpp"

namespace zerovar::detail {

/// Gives the total a phase for each stretch between the chain's resets. Throws InputError for a
/// question that cannot be cut up so.
ProblemData with_resets(ProblemData problem);

/// The state that the phase's resets make of `state`. Throws InputError if it is out of range.
std::vector<double> after_resets(const Chain& chain, const Phase& phase, std::vector<double> state);

/// The value after the phase's resets, as a function of the state before them.
Expression after_resets(const Phase& phase, Expression value);

}  // namespace zerovar::detail
