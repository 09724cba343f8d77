// The files that a request reads.
#pragma once

#include <filesystem>
#include <vector>

#include <zerovar/formats/read.hpp>

#include "arguments.hpp"

namespace zerovar::cli {

/// Prints each warning once, however often the model is read.
Model read(const Request& request);
/// Throws InputError if there is none.
std::vector<Query> read_questions(const Request& request);

/// Whether the request reads this file, or its problem file names it.
bool is_input(const Request& request, const std::filesystem::path& file);

}  // namespace zerovar::cli
