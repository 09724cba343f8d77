#pragma once

#include "chain/fitted/steered_chain.hpp"
#include "chain/witness.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

/// One thread's share of a batch of paths under importance sampling with a fit. The witness hears
/// of stays alone.
void run_steered_paths(Batch& batch, const SteeredChain& steered, Witness* witness = nullptr);

}  // namespace zerovar::detail
