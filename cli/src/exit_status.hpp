#pragma once

#include <cstdint>

namespace zerovar::cli {

enum class ExitStatus : std::uint8_t { done = 0, failure = 1, bad_input = 2, falls_short = 3 };

}  // namespace zerovar::cli
