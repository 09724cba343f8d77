// What the solvers of a walk share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fit/fit_solver.hpp"
#include "walk/walk_fit.hpp"

namespace zerovar::detail {

/// That a stage's table is likely to take. The solver pays for it, though a simulator makes it.
inline constexpr double kWorkPerStage = 3e6;

/// What the problem lacks for a solver of the walk's equation, or "".
std::string walk_equation_needs(const ProblemData& problem);

/// The terms of u = running + discount * Pu, which holds wherever u is not `exit`. In the long run
/// it is that of the reward until the walk is at 0.
struct WalkEquation {
  explicit WalkEquation(const ProblemData& problem);

  Expression until;
  Expression exit;
  Expression running;
  Expression discount;

  [[nodiscard]] bool stops_at(double w) const { return evaluate_at(until, w) != 0; }
  /// `exit` or `running`. Throws SolverFailure if it is not finite.
  [[nodiscard]] double pay_at(double w) const;
};

/// About `cells` cells up to the reach, between the edges around the breaks. They are small near a
/// break and where u changes fast.
std::vector<double> walk_mesh(const ProblemData& problem, double cells);
/// The cells that such a mesh needs at least.
double natural_cells(const ProblemData& problem);
/// Whether the cell only holds the value at a break.
bool is_sliver(Range cell, const Walk& walk);

/// u over a stretch of steps.
struct TimedU {
  double first_step;
  Piecewise u;
  /// The same for the sizes of the rewards. If they have both signs, that is what steering needs.
  std::optional<Piecewise> unsigned_u{};
};

/// With a horizon: for each stage, the first step and the steps left for which it takes u. Those
/// left shrink by about `ratio` from one to the next.
struct StageTime {
  double first_step;
  double steps_left;
};
std::vector<StageTime> stage_times(double horizon, double ratio);

// A table of Pu may take `table_work`. Only large samples need that much, as their atoms make it
// rough.
inline constexpr double kUsualTableWork = 3e8;
Fit fit_of_total(const ProblemData& problem, const std::vector<TimedU>& stages,
                 const Piecewise& at_start, double table_work = kUsualTableWork);
/// From the reward and the steps until the walk is at 0, which have the same edges.
Fit fit_of_long_run(const ProblemData& problem, const TimedU& cycle, const Piecewise& length,
                    double average, double table_work = kUsualTableWork);

}  // namespace zerovar::detail
