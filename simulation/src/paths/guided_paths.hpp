#pragma once

#include "paths/batch.hpp"
#include "paths/guide.hpp"

namespace zerovar::detail {

// One thread's share of a batch.
void run_control_paths(Batch& batch, const Guide& guide);
void run_importance_paths(Batch& batch, const Guide& guide);

}  // namespace zerovar::detail
