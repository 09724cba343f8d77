#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approximation_data.hpp"

namespace zerovar::detail {

/// What zerovar::evaluate() does.
std::vector<std::optional<Number>> values_of_u(const ApproximationData& u,
                                               std::span<const double> states);

}  // namespace zerovar::detail
