#pragma once

#include <memory>

#include <zerovar/models/problem.hpp>

#include "pilot.hpp"
#include "run.hpp"

namespace zerovar::detail {

/// Runs paths for a solver, on streams that nothing else uses. `run` must outlive its calls.
std::shared_ptr<Pilot> make_pilot(const Problem& problem, Run& run);

}  // namespace zerovar::detail
