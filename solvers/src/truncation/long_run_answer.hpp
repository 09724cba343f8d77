// A long-run average on a table. Within a closed class it is the reward over a cycle from one state
// back to it, divided by the cycle's length (Awad, Glynn and Rubinstein 2013, Remark 6).
#pragma once

#include "truncation/table_answer.hpp"
#include "truncation/table_builder.hpp"

namespace zerovar::detail {

TableAnswer answer_long_run(const TableBuilder& builder, const LongRun& long_run,
                            const Chain& chain, Budget& budget);

}  // namespace zerovar::detail
