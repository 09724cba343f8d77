// What the text, the JSON and the command line must agree on.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <zerovar/simulation/result.hpp>

namespace zerovar::detail {

std::string_view word_for(Method method);
std::string_view word_for(Status status);
std::string_view word_for(Verdict verdict);

/// The warnings of a result and of its solver, each once.
std::vector<std::string> all_warnings(const Result& result);

}  // namespace zerovar::detail
