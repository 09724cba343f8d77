// A model that is written for a largest size has many idle parts at a smaller one.
#pragma once

#include "chain/chain.hpp"

namespace zerovar::detail {

/// Drops the commands whose guards the variables' ranges rule out, and the actions that need one.
void drop_dead_commands(Chain& chain);

/// With each variable that nothing assigns replaced by its start, which is right on every path.
Expression without_idle_variables(const Expression& expression, const Chain& chain);

}  // namespace zerovar::detail
