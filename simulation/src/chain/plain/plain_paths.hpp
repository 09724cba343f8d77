#pragma once

#include "chain/witness.hpp"
#include "paths/batch.hpp"

namespace zerovar::detail {

/// One thread's share of a batch of plain paths.
void run_plain_paths(Batch& batch, Witness* witness = nullptr);

}  // namespace zerovar::detail
