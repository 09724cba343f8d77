// All that a simulator learns from a solver.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/interval.hpp>
#include <zerovar/models/problem.hpp>

#include "approximation/exit_law.hpp"
#include "approximation/fit.hpp"
#include "approximation/value_table.hpp"
#include "chain/state_table.hpp"

namespace zerovar::detail {

/// For a long-run average: a state that seems to recur, and u for the way back to it.
struct Regeneration {
  StateId state = 0;
  ValueTable excess{};  // The reward until then, less the long-run average for that time.
};

struct ApproximationData {
  Problem problem;
  SolverSummary summary{};
  /// Proved to hold the answer.
  Interval bounds{};
  /// Whether they also hold what each path returns under importance sampling.
  bool bounds_every_path = false;
  /// Whether no path leaves the table, so that u is exact but for rounding and interpolation.
  bool is_exact = false;
  /// Whether u is the user's own: the question's formulas wherever the table has no value, or the
  /// callables of a process.
  bool is_formula = false;
  /// A solver's own formula, which holds wherever the table has no value.
  std::optional<Fit> fit{};
  /// Whether importance sampling may follow u as it is, with no floor under it and no splitting.
  bool is_trusted = false;
  /// Why no number of samples would make a result with this u trustworthy, or "".
  std::string doubt{};

  std::shared_ptr<const StateTable> table{};
  /// One for each phase of a total, and a last in which every state is final, with the terminal
  /// reward. For a long-run average, just one: a solution of Poisson's equation.
  /// If there are none and no formula, u is zero and only the exits help.
  std::vector<ValueTable> phases{};
  std::optional<Regeneration> regeneration{};
  /// For importance sampling, if `phases` will not do: the same for a total, and in the long run
  /// the reward until the regeneration state. A jump to the outside is here worth about as much as
  /// the state that it leaves.
  std::vector<ValueTable> steering{};

  /// In the long run these split a cycle, which is in phase 1 once it has made its first jump.
  std::shared_ptr<const ExitLaw> exits{};
  ExitSplit split{};

  /// Whether u is about as good where no path has been as where they have.
  [[nodiscard]] bool has_grid() const { return fit && fit->origin == Fit::Origin::grid; }
  /// Whether u is a formula in every state.
  [[nodiscard]] bool is_all_fit() const {
    return fit && (phases.empty() || phases.front().roles.empty());
  }
};

}  // namespace zerovar::detail
