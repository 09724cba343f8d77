#pragma once

#include <vector>

#include "aggregation/lumping.hpp"
#include "aggregation/pair_tables.hpp"

namespace zerovar::detail {

/// What a Correction tabulates against the distance: the features that the lumps leave out, made
/// coarse enough for `memory` bytes. Throws SolverFailure if they cannot be.
std::vector<FeatureAxis> correction_axes(const Lumping& lumping, double memory);

}  // namespace zerovar::detail
