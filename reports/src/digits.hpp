// Numbers written for people.
#pragma once

#include <cstdint>
#include <string>

#include <zerovar/simulation/result.hpp>

namespace zerovar::detail {

/// The value to the last digit that its interval has earned: the second one of the half-width.
std::string earned_digits(double value, const Interval& interval);

/// "[low, high]" to the same digit, rounded outward so that it holds whenever the true one does.
std::string outward_digits(const Interval& interval);

/// The value to a number of significant digits.
std::string significant_digits(double value, int count);

/// "1,234,567".
std::string grouped_digits(std::uint64_t count);

}  // namespace zerovar::detail
