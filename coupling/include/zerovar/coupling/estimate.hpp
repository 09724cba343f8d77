#pragma once

#include <zerovar/models/problem.hpp>
#include <zerovar/simulation/options.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar {

/// Answers the question: chooses a method and a resolution unless the options force them, solves,
/// and simulates to the precision asked. Throws InputError for a bad option, or for a model that
/// misbehaves in a state that it reaches.
Result estimate(const Problem& problem, const Options& options = {});

}  // namespace zerovar
