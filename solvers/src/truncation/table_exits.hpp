#pragma once

#include <memory>
#include <vector>

#include "problem_data.hpp"
#include "table/flow.hpp"

namespace zerovar::detail {

/// Of the exits that make_exit_law() draws.
double largest_exit_weight(const ProblemData& problem);

/// The law of the first exit from a table. Half of the draws follow the flow; the other half follow
/// the flow times `promise`, a guess by state at what an exit is worth.
std::shared_ptr<const ExitLaw> make_exit_law(std::shared_ptr<const StateTable> table,
                                             std::vector<ValueTable> phases, Flow flow,
                                             std::vector<double> promise);

}  // namespace zerovar::detail
