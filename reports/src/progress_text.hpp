#pragma once

#include <string>

#include <zerovar/simulation/options.hpp>

namespace zerovar::detail {

/// One short line with no newline: "3 s  simulating  0.1234 +/- 0.0021  81,920 samples".
std::string progress_text(const Progress& progress);

}  // namespace zerovar::detail
