#pragma once

#include "chain/chain.hpp"

namespace zerovar::detail {

/// Marks the variables that count something: they start at zero or above, and each command that
/// lowers one has a guard that leaves room for it.
void prove_signs(Chain& chain);

}  // namespace zerovar::detail
