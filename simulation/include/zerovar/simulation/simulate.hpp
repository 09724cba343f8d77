// The three simulators. Each throws InputError for a bad option, or for a model that misbehaves in
// a state that a path reaches. A poor u costs time, never correctness.
#pragma once

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/problem.hpp>
#include <zerovar/simulation/options.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar {

/// Plain Monte Carlo.
Result simulate_plain(const Problem& problem, const Options& options = {});

/// Subtracts u's martingale from each path, with a coefficient fitted on pilot paths.
Result simulate_control(const Problem& problem, const Approximation& u,
                        const Options& options = {});

/// Steers paths toward where u is large, and weights them. Rewards must not be negative.
Result simulate_importance(const Problem& problem, const Approximation& u,
                           const Options& options = {});

}  // namespace zerovar
