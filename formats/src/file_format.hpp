// Telling what a file given as a model holds, by its text and its name.
#pragma once

#include "source.hpp"

namespace zerovar::detail {

bool is_problem_file(const Source& file);

/// CSV or the like.
bool is_table_file(const Source& file);

/// Throws InputError if the file is plainly something else. PRISM text may have any extension.
void expect_prism(const Source& file);

}  // namespace zerovar::detail
