// What a study sweeps where the caller has not said.
#pragma once

#include <cstdint>
#include <vector>

#include <zerovar/coupling/study.hpp>

#include "solver.hpp"

namespace zerovar::detail {

/// With solvers and methods filled in, each once, and the resolutions in rising order. Throws
/// InputError for one that makes no sense.
Sweep completed(Sweep sweep, const Problem& problem, const Options& options);

/// A few round numbers, evenly spaced in their logarithms, that end with `highest`.
std::vector<std::uint64_t> resolutions_up_to(std::uint64_t highest);

/// For a solver that has a usual one.
std::vector<std::uint64_t> resolutions_around(const Ladder& ladder);

}  // namespace zerovar::detail
