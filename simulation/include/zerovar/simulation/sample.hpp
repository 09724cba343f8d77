// Paths of a model, and exact draws of a queue's long run.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include <zerovar/models/problem.hpp>
#include <zerovar/simulation/options.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar {

/// A state that a path is in from `time` on; for a diffusion, just at that time.
struct PathPoint {
  std::uint64_t path = 0;  ///< From 0.
  double time = 0;
  std::span<const double> state{};  ///< The value of each variable; false is 0 and true is 1.
};

/// Of a problem's variables, in the order of PathPoint::state.
std::vector<std::string> variable_names(const Problem& problem);

/// Runs `options.samples` plain paths, or one, until the problem's `until` or `horizon` ends them.
/// For the long run of a queue or a random walk, each path is a single exact draw. `take` gets the
/// points in order, on this thread. The status says whether a limit or the caller came first.
/// Throws InputError if nothing ends a path, or there are no exact draws.
Status sample(const Problem& problem, const Options& options,
              const std::function<void(const PathPoint&)>& take);

}  // namespace zerovar
