#pragma once

#include <limits>

#include <zerovar/models/number.hpp>

namespace zerovar {

/// Closed, and by default the whole line.
struct Interval {
  Number low = -std::numeric_limits<double>::infinity();
  Number high = std::numeric_limits<double>::infinity();
};

}  // namespace zerovar
