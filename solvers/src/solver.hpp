#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/problem.hpp>

#include "budget.hpp"
#include "range.hpp"

namespace zerovar::detail {

/// A solver at work on one problem. It always has a solution, at first a useless one, and a call
/// that throws OutOfBudget or SolverFailure leaves that solution as it was.
class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// Solves again, at a higher resolution if it can.
  virtual void refine(std::uint64_t resolution, Budget& budget) = 0;
  /// False once the solution is exact, or a finer one would not fit in memory.
  [[nodiscard]] virtual bool can_refine() const = 0;

  [[nodiscard]] virtual SolverSummary summary() const = 0;
  /// Proved to hold the answer.
  [[nodiscard]] virtual Range bounds() const = 0;

  /// u for the simulators, which may cost more than the answer alone did.
  [[nodiscard]] virtual Approximation approximate(Budget& budget) const = 0;
  /// The same without any values. It costs next to nothing, and serves the control on a total.
  [[nodiscard]] virtual Approximation exits_alone() const = 0;
};

/// Throws InputError for an unknown name. "auto" is the best solver for the problem.
std::unique_ptr<Solver> make_solver(std::string_view name, const Problem& problem);

/// Says that the solver got no further than its present resolution, and why.
std::string stopped_warning(const Solver& solver, std::string_view why);

/// Refines in stages, each of which guides the next, until `resolution` or a limit. Returns a
/// warning that says why it stopped short, if it did.
std::optional<std::string> refine_to(Solver& solver, std::uint64_t resolution, Budget& budget);

/// The solver's u or, if that cannot be had, one that knows nothing, with a warning.
Approximation approximate_or_give_up(const Solver& solver, const Problem& problem, Budget& budget);

std::unique_ptr<Solver> make_truncation(const Problem& problem);

}  // namespace zerovar::detail
