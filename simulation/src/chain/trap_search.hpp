// A path in an endless phase may fall among states that it can never leave. No amount of simulation
// would tell, so long paths look around now and then.
#pragma once

#include <cstddef>
#include <optional>

#include "paths/experiment.hpp"

namespace zerovar::detail {

/// When a path first checks whether it is trapped. It checks again each time its steps double.
inline constexpr double kFirstTrapCheck = 16;

/// What a path in the last phase is yet to be paid, if the state in `lane` is absorbing.
double value_if_absorbed(const Experiment& experiment, const StateBlock& block, std::size_t lane);

/// The same for a state whose discount outweighs the rate of leaving it. Throws InputError unless
/// it is absorbing.
double value_if_unbounded(const Experiment& experiment, const StateBlock& block, std::size_t lane);

/// What a path in the last phase is yet to be paid, if the states that it can reach show that it
/// never ends. `block` holds its state in `lane`, evaluated. The search takes a small share of
/// the work that the path's `steps` took.
std::optional<double> value_if_trapped(const Experiment& experiment, const StateBlock& block,
                                       std::size_t lane, double steps);

}  // namespace zerovar::detail
