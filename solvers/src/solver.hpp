#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/problem.hpp>

#include "atlas.hpp"
#include "budget.hpp"
#include "units.hpp"

namespace zerovar::detail {

/// A solver at work on one problem. It always has a solution, at first a useless one, and a call
/// that throws SolverStopped leaves that solution as it was.
class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// Solves again, at a higher resolution if it can.
  virtual void refine(std::uint64_t resolution, Budget& budget) = 0;
  /// Whether no higher resolution would add anything.
  [[nodiscard]] virtual bool is_complete() const = 0;
  /// False once the solution is complete, or a finer one would not fit in memory.
  [[nodiscard]] virtual bool can_refine() const = 0;

  [[nodiscard]] virtual SolverSummary summary() const = 0;
  /// Proved to hold the answer.
  [[nodiscard]] virtual Interval bounds() const = 0;
  /// Whether the value is the answer, but for rounding.
  [[nodiscard]] virtual bool is_exact() const { return false; }

  /// u for the simulators, which may cost more than the answer alone did.
  [[nodiscard]] virtual Approximation approximate(Budget& budget) const = 0;
  /// The same without any values, if the solver has an exit law. It costs next to nothing.
  [[nodiscard]] virtual std::optional<Approximation> exits_alone() const { return {}; }
  /// The chain as far as it is tabulated, if the solver chooses its states to suit the question.
  [[nodiscard]] virtual std::optional<Atlas> atlas() const { return {}; }
};

/// The solvers that apply to the problem, the one that "auto" stands for first.
std::vector<std::string> solvers_for(const Problem& problem);

// Both throw InputError for an unknown name, or a solver that does not apply.
void check_solver(std::string_view name, const Problem& problem);
std::unique_ptr<Solver> make_solver(std::string_view name, const Problem& problem);

/// Says that the solver got no further than its present resolution, and why.
std::string stopped_warning(const Solver& solver, std::string_view why);

/// Refines in stages, each of which guides the next, until `resolution` or a limit. Returns a
/// warning that says why it stopped short, if it did.
std::optional<std::string> refine_to(Solver& solver, std::uint64_t resolution, Budget& budget);

/// The solver's u or, if that cannot be had, one that knows nothing, with a warning.
Approximation approximate_or_give_up(const Solver& solver, const Problem& problem, Budget& budget);

Approximation with_warning(const Approximation& u, const std::optional<std::string>& warning);

// Each solver, and what it needs but the problem lacks, or "".
std::unique_ptr<Solver> make_formula(const Problem& problem);
std::string formula_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_truncation(const Problem& problem);
std::string truncation_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_perron(const Problem& problem);
std::string perron_needs(const ProblemData& problem);

}  // namespace zerovar::detail
