#pragma once

#include <optional>

#include "run.hpp"

namespace zerovar::detail {

/// By the simple or the overlapping estimator: the one asked for, or else the one to which a pilot
/// gives the smaller variance. Nothing if the method is automatic and both would take long, since a
/// solver may then do better, or if a solver proves them wrong.
std::optional<Result> estimate_passage(const Problem& problem, Run& run);

}  // namespace zerovar::detail
