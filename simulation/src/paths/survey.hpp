// A first look at how a chain behaves in the long run, from a few short paths.
#pragma once

#include <optional>
#include <vector>

#include <zerovar/models/problem.hpp>

#include "paths/random.hpp"

namespace zerovar::detail {

struct Survey {
  /// The mean time that a step takes.
  double holding = 1;
  /// A state to which every path kept coming back, and from which one went on to the start. The
  /// start is then in its class, unless it leads to another too rarely to be seen.
  std::optional<std::vector<double>> home{};
  double work = 0;
};

Survey survey(const Problem& problem, Stream stream);

}  // namespace zerovar::detail
