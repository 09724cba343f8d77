#pragma once

#include <functional>

#include "paths/batch.hpp"

namespace zerovar::detail {

/// What a thread runs on a batch of a chain's passages. The outcomes are those of PassageReward.
std::function<void(Batch&)> passage_worker(const Problem& problem);

}  // namespace zerovar::detail
