// The files that a request reads.
#pragma once

#include <vector>

#include <zerovar/formats/read.hpp>

#include "arguments.hpp"

namespace zerovar::cli {

/// Prints each warning once, however often the model is read. Throws InputError if one of the
/// files is also to be written.
Model read(const Request& request);
/// Throws InputError if there is none.
std::vector<Query> read_questions(const Request& request);

}  // namespace zerovar::cli
