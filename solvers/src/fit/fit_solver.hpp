// What the solvers whose u is a formula have in common.
#pragma once

#include <string>
#include <vector>

#include "approximation/fit.hpp"
#include "problem_data.hpp"
#include "solver.hpp"

namespace zerovar::detail {

class FitSolver : public Solver {
 public:
  void refine(std::uint64_t resolution, Budget& budget) final;

  [[nodiscard]] bool is_complete() const final { return is_complete_; }
  [[nodiscard]] bool can_refine() const final { return !is_complete_; }
  [[nodiscard]] SolverSummary summary() const final { return summary_; }
  [[nodiscard]] Interval bounds() const final { return to_interval(data().range); }
  [[nodiscard]] Approximation approximate(Budget& budget) const final;
  [[nodiscard]] const Fit* fit() const final { return fit_ ? &*fit_ : nullptr; }
  [[nodiscard]] bool has_solution() const final { return fit_.has_value(); }

 protected:
  FitSolver(Problem problem, std::string name);

  struct Refinement {
    Fit fit;
    std::uint64_t resolution;
    bool is_complete;
    std::string doubt{};  // As in ApproximationData.
  };
  virtual Refinement improve(std::uint64_t resolution, Budget& budget) = 0;

  [[nodiscard]] const ProblemData& data() const { return problem_.data(); }

 private:
  Problem problem_;
  SolverSummary summary_;
  std::optional<Fit> fit_;
  bool is_complete_ = false;
  std::string doubt_;
};

/// What a problem may lack for such a solver, or "".
std::string fit_needs(const ProblemData& problem);

/// For a total.
double value_at_start(const Expression& u, const ProblemData& problem);

/// For a diffusion: whether a few of the plain paths had nearly all the reward, or one that stays
/// long enough could.
bool is_lopsided(const ProblemData& problem, const Visits& plain);

/// For a diffusion: fills in the noise and the steering.
void prepare_steering(Fit& fit, const ProblemData& problem);

/// A grid for each phase, with this many cells where it has a length.
std::vector<TimeGrid> grids_of(const ProblemData& problem, std::size_t cells);

Expression time_left(const ProblemData& problem, double length);

/// TimeGrid::slice_above() as a formula. Where steps are counted, it is 0 with none left.
Expression slice_above(const TimeGrid& grid, const Expression& left);

/// Throws OutOfBudget if the paths would take more than is left.
Visits run_pilot(Pilot& pilot, PilotRequest request, Budget& budget);

}  // namespace zerovar::detail
