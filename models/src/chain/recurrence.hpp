#pragma once

#include "chain/chain.hpp"

namespace zerovar::detail {

/// Whether every jump is proved to have a way back, so that all the states which paths can reach
/// are one class. It is so in networks of queues and of reactions in which whatever a jump produces
/// can be turned into what it used up, with the help of nothing else.
bool is_proved_irreducible(const Chain& chain);

}  // namespace zerovar::detail
