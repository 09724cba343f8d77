// The first paths of the aggregation solver, run before there is any u.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "budget.hpp"
#include "pilot.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

struct Exploration {
  /// Those of plain paths and, if these seldom meet the reward, of paths that are pushed toward it.
  /// The weights of the latter are made up, and overrate the push that it takes.
  Visits visits;
  /// In the long run: a state to which paths return.
  std::optional<std::vector<double>> home;
  /// A path that is steered toward the reward and takes more steps than this is lost.
  double longest_way;
};

/// `ways` are the distances to the reward. Throws SolverStopped.
Exploration explore(const ProblemData& problem, std::span<const Expression> ways,
                    const std::vector<TimeGrid>& grids, Pilot& pilot, Budget& budget);

}  // namespace zerovar::detail
