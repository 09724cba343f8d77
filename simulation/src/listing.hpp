// What the kinds of model share when they list plain paths for the user.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include <zerovar/simulation/sample.hpp>

#include "problem_data.hpp"
#include "run.hpp"

namespace zerovar::detail {

using TakePoint = std::function<void(const PathPoint&)>;
/// Runs the path of that number. Returns false if the deadline passed.
using PathRunner = std::function<bool(std::uint64_t)>;

Status run_paths(Run& run, const PathRunner& run_path);

/// When a path ends, whatever it is paid.
struct PathEnd {
  double horizon = 0;
  Expression until;
};

/// Throws InputError if nothing ends them.
PathEnd end_of_paths(const ProblemData& problem);

/// For a passage time, the chain as the user wrote it. Null if the model is no chain.
std::shared_ptr<const Chain> traced_chain(const ProblemData& problem);

}  // namespace zerovar::detail
