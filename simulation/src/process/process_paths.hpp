#pragma once

#include <zerovar/simulation/options.hpp>

#include "paths/batch.hpp"

namespace zerovar::detail {

/// One thread's share of a batch of paths of the user's own process.
void run_process_paths(Batch& batch, Method method);

}  // namespace zerovar::detail
