#pragma once

#include <memory>

#include "pilot.hpp"
#include "run.hpp"

namespace zerovar::detail {

std::shared_ptr<Pilot> make_diffusion_pilot(const Problem& problem, Run& run);

}  // namespace zerovar::detail
