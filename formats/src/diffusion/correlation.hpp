#pragma once

#include <span>
#include <string>
#include <vector>

#include "prism/scope.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// For each of the noises, its weights on as many independent ones. `correlation` is one number for
/// every pair, a matrix, or null. Throws InputError if no noises can be so correlated.
std::vector<std::vector<double>> mix_noises(const TreeValue* correlation,
                                            std::span<const std::string> noises, Scope& scope);

}  // namespace zerovar::detail
