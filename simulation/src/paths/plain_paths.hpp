#pragma once

#include "paths/batch.hpp"
#include "paths/witness.hpp"

namespace zerovar::detail {

/// One thread's share of a batch of plain paths.
void run_plain_paths(Batch& batch, Witness* witness = nullptr);

}  // namespace zerovar::detail
