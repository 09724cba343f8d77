#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "planning/contender.hpp"

namespace zerovar::detail {

class Planner {
 public:
  /// `refiner` has the solver that the options name or, under "auto", the one that is tried first.
  /// Plans keep to the method and the resolution in the options, where they are given.
  Planner(const Problem& problem, Refiner& refiner, Run& run);

  Plan plan();
  /// The run of the last plan was given up. Plan again.
  void set_back(const Measurement& found) { standings_.set_back(found); }
  [[nodiscard]] const Standings& standings() const { return standings_; }

 private:
  [[nodiscard]] const Solver& solver() const { return refiner_->solver(); }
  [[nodiscard]] bool is_answered() const { return is_automatic_ && refiner_->is_answered(); }

  void prepare();
  /// The solvers that need no table.
  void add_rivals();
  /// A diffusion or a walk has no table, so any of its solvers may fail.
  [[nodiscard]] bool is_among_equals() const;
  void add_equals();
  [[nodiscard]] bool is_solver_free() const;
  /// Returns whether another round is needed.
  bool take_turns();
  bool is_leader_refuted();
  Plan decide(bool is_late);
  [[nodiscard]] Patience patience() const;
  [[nodiscard]] bool has_collected_some() const;

  const Problem* problem_;
  Refiner* refiner_;
  Run* run_;
  Standings standings_;
  bool is_automatic_;
  std::deque<Refiner> rivals_;
  std::vector<std::unique_ptr<Contender>> contenders_;
  double budget_ = kFirstBudget;  // Of the next round.
};

}  // namespace zerovar::detail
