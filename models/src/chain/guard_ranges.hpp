// Most guards compare variables with constants. Seen as tests for a range, they compile to fewer
// instructions, and show what an update can do.
#pragma once

#include <cstddef>
#include <optional>

#include "expression/range.hpp"

namespace zerovar::detail {

/// Holds where `subject` lies in `range`.
struct RangeTest {
  Expression subject;
  Range range;
};

std::optional<RangeTest> as_range_test(const Expression& condition);

/// The whole numbers that a variable of the chain can be where the guard holds.
Range range_under(const Expression& guard, std::size_t variable, const Chain& chain);

}  // namespace zerovar::detail
