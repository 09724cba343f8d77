// Finding the start state that a condition such as init...endinit describes.
#pragma once

#include <vector>

#include "chain/chain.hpp"

namespace zerovar::detail {

/// The one state, within the ranges of the chain's variables, in which `condition` holds. Throws
/// InputError at `place` if there is none, if there are several, or if the search is too long.
std::vector<double> only_state(const Chain& chain, const Expression& condition, const Place& place);

}  // namespace zerovar::detail
