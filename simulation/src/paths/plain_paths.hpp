#pragma once

#include "paths/batch.hpp"

namespace zerovar::detail {

/// One thread's share of a batch of plain paths.
void run_plain_paths(Batch& batch);

}  // namespace zerovar::detail
