// The change of measure that a fit gives (Awad, Glynn and Rubinstein 2013, section 3), written out
// as a chain of its own. Its paths then run in blocks, as plain ones do.
#pragma once

#include <vector>

#include "approximation/fit.hpp"
#include "chain/compiled_chain.hpp"
#include "paths/experiment.hpp"

namespace zerovar::detail {

struct SteeredChain {
  SteeredChain(const Experiment& experiment, const Fit& fit);

  /// After those of the experiment: u, the model's own total rate, and by jump the factor by which
  /// its rate is multiplied.
  enum Observed : std::uint8_t { worth = Experiment::discounting + 1, plain_total, first_factor };

  CompiledChain compiled;
  std::vector<TimeGrid> grids;
  double work_per_step;
  double free_steps = 0;  // As in PilotRequest.
};

}  // namespace zerovar::detail
