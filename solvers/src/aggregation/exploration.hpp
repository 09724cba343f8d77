// The first paths of the aggregation solver, run before there is any u.
#pragma once

#include <optional>
#include <vector>

#include "approximation/pilot.hpp"
#include "budget.hpp"
#include "chain/jump_list.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

/// What all the ways to the reward have in common.
struct Ground {
  const ProblemData* problem;
  std::vector<Jump> jumps;
  std::vector<TimeGrid> grids;
  Visits plain{};
  /// In the long run: a state to which paths return.
  std::optional<std::vector<double>> home{};
  Total total{};  // The question's own, or a cycle.

  [[nodiscard]] std::vector<double> start() const {
    return home.value_or(start_state(*problem->chain));
  }
};

/// Both throw SolverStopped.
Ground lay_ground(const ProblemData& problem, Pilot& pilot, Budget& budget);

struct Exploration {
  /// Those of plain paths and, if these seldom meet the reward, of paths that are pushed toward it.
  /// The weights of the latter are made up, and overrate the push that it takes.
  Visits visits;
  /// A path that is steered toward the reward and takes more steps than this is lost.
  double longest_path;
};

Exploration explore(const Ground& ground, const Expression& distance, Pilot& pilot, Budget& budget);

}  // namespace zerovar::detail
