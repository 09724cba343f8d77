// A long-run average on a table. Within a closed class it is the reward over a cycle from one state
// back to it, divided by the cycle's length (Awad, Glynn and Rubinstein 2013, Remark 6).
#pragma once

#include "table/table_builder.hpp"
#include "truncation/table_answer.hpp"

namespace zerovar::detail {

TableAnswer answer_long_run(const TableBuilder& builder, const ProblemData& problem,
                            Budget& budget);

}  // namespace zerovar::detail
