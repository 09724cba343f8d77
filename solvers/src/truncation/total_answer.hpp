#pragma once

#include "truncation/table_answer.hpp"
#include "truncation/table_builder.hpp"

namespace zerovar::detail {

TableAnswer answer_total(const TableBuilder& builder, const Total& total, const Chain& chain,
                         Budget& budget);

/// Holds the answer, when what a path is paid after it leaves the table lies in `outside`.
Range bounds_from(const Flow& flow, Range outside);

}  // namespace zerovar::detail
