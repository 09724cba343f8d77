// Telling what a file given as a model holds, by its text and its name.
#pragma once

#include <cstdint>

#include "source.hpp"

namespace zerovar::detail {

bool is_problem_file(const Source& file);

/// CSV or the like, which only a question about an observed path can confirm.
bool may_be_table(const Source& file);

enum class ModelFormat : std::uint8_t { prism, jani, sbml };

/// The text decides, whatever the extension. Throws InputError if it is plainly none of them.
ModelFormat format_of_model(const Source& file);

}  // namespace zerovar::detail
