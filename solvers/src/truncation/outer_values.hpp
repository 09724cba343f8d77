#pragma once

#include <memory>

#include "chain/state_table.hpp"
#include "problem_data.hpp"
#include "table/values.hpp"

namespace zerovar::detail {

/// A fit's formula `u` in the states of the table that are not expanded. It is 0 in the others, and
/// where it is not finite.
Beyond values_beyond(std::shared_ptr<const StateTable> table, const ProblemData& problem,
                     const Expression& u);

}  // namespace zerovar::detail
