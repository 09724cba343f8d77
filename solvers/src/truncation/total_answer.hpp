#pragma once

#include "table/table_builder.hpp"
#include "truncation/table_answer.hpp"

namespace zerovar::detail {

TableAnswer answer_total(const TableBuilder& builder, const ProblemData& problem, Budget& budget);

/// Holds the answer, when what a path is paid after it leaves the table lies in `outside`. Both
/// are in the flow's unit.
Range bounds_from(const Flow& flow, Range outside);

}  // namespace zerovar::detail
