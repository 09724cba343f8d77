// Drives a solver to ever higher resolutions, and tells when that no longer helps.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "run.hpp"
#include "solver.hpp"

namespace zerovar::detail {

class Refiner {
 public:
  /// Throws InputError for a name that is unknown, or a solver that does not apply.
  Refiner(const Problem& problem, std::string_view solver, Run& run);

  // After any of these three, the refiner is done.
  /// In stages, each of which guides the next.
  void refine_in_stages(std::uint64_t resolution);
  /// For a resolution at which the solution will be exact.
  void refine_at_once(std::uint64_t resolution);
  /// Until the value no longer changes by the precision asked.
  void refine_until_settled();

  /// Triples the resolution for as long as `work` lasts. If not `is_cheap`, it also stops as soon
  /// as the answer is precise enough or the value has settled.
  void refine_within(double work, bool is_cheap);

  /// One step, however the value behaves. Returns whether it was taken.
  bool refine_once_within(double work);

  /// The solver's bounds after a modest amount of further work, whatever resolution was asked for.
  Interval prove();

  /// Throws InputError, with the cause, if the solver has failed without any solution.
  void require_solution() const;
  /// u as it stands, with the warnings, and with the residual of a formula.
  [[nodiscard]] Approximation approximation() const;

  [[nodiscard]] const Problem& problem() const { return *problem_; }
  [[nodiscard]] const Solver& solver() const { return *solver_; }
  [[nodiscard]] bool is_done() const { return is_done_; }
  /// Whether the solver's bounds make simulation needless.
  [[nodiscard]] bool is_answered() const;
  /// Whether what the solver leaves out seems to matter less than the precision asked.
  [[nodiscard]] bool has_settled() const { return has_settled_; }
  /// That the next refinement is likely to take.
  [[nodiscard]] double next_work() const { return next_work_; }
  [[nodiscard]] double spent() const { return spent_; }
  /// Why the solver can go no further, or "".
  [[nodiscard]] const std::string& failure() const { return failure_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  [[nodiscard]] Budget budget(double work = kInfinity) const {
    return {run_->deadline(), run_->options().memory_limit, work, run_->threads()};
  }

 private:
  /// Returns false if it was stopped.
  bool refine_once(double work);
  void give_up(const SolverStopped& stop);
  [[nodiscard]] bool is_residual_negligible() const;
  [[nodiscard]] bool is_sharp() const;

  const Problem* problem_;
  std::unique_ptr<Solver> solver_;
  Run* run_;
  std::uint64_t next_resolution_;
  double next_work_;
  double spent_ = 0;
  std::string failure_;
  bool has_settled_ = false;
  bool is_done_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace zerovar::detail
