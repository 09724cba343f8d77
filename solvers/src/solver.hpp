#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <zerovar/models/approximation.hpp>
#include <zerovar/models/problem.hpp>

#include "approximation/fit.hpp"
#include "approximation/pilot.hpp"
#include "budget.hpp"
#include "chain/atlas.hpp"
#include "units.hpp"

namespace zerovar::detail {

/// The resolutions through which a solver is refined, each three times the last.
struct Ladder {
  std::uint64_t first = 100;
  /// Where it stops unless told otherwise; 0 to go on until its value settles.
  std::uint64_t usual = 0;
  double first_work = 0;
  double steepness = 3;  // The work of a step over that of the last.
};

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

  [[nodiscard]] virtual Ladder ladder() const { return {}; }
  /// False while a solver that starts from nothing has not had one success.
  [[nodiscard]] virtual bool has_solution() const { return true; }
  /// Whether its fit is meant for importance sampling, rather than for the control.
  [[nodiscard]] virtual bool steers() const { return false; }
  /// Null unless u is a formula.
  [[nodiscard]] virtual const Fit* fit() const { return nullptr; }

  /// u for the simulators, which may cost more than the answer alone did.
  [[nodiscard]] virtual Approximation approximate(Budget& budget) const = 0;
  /// The same with `outer`, which may be null, beyond the solver's table.
  [[nodiscard]] virtual Approximation approximate_within(const Fit* /*outer*/,
                                                         Budget& budget) const {
    return approximate(budget);
  }
  /// The same without any values, if the solver has an exit law. It costs next to nothing.
  [[nodiscard]] virtual std::optional<Approximation> exits_alone() const { return {}; }
  /// The chain as far as it is tabulated, if the solver chooses its states to suit the question.
  [[nodiscard]] virtual std::optional<Atlas> atlas() const { return {}; }
};

/// Of formula, truncation and perron, those that apply; failing that, for a diffusion or a walk,
/// the fitting ones. "auto" begins with the first.
std::vector<std::string> solvers_for(const Problem& problem);

/// All of them, whatever the problem.
std::vector<std::string> solver_names();

/// The solvers that need no table, if they apply and the model's structure speaks for them.
std::vector<std::string> fitting_solvers_for(const Problem& problem);

// A name may join several by '+': "truncation" and what extends its table, or joint controls. Both
// throw InputError for an unknown name, or a solver that does not apply.
void check_solver(std::string_view name, const Problem& problem);
/// `pilot` may be null for a solver that runs no paths.
std::unique_ptr<Solver> make_solver(std::string_view name, const Problem& problem,
                                    const std::shared_ptr<Pilot>& pilot);

/// Says that the solver got no further than its present resolution, and why.
std::string stopped_warning(const Solver& solver, std::string_view why);

/// Refines in stages, each of which guides the next. Throws SolverStopped if a limit comes first.
void refine_to(Solver& solver, std::uint64_t resolution, Budget& budget);

/// Refines a solver of formulas to its usual resolution, unless it has one. Throws SolverStopped.
const Fit& usual_fit(Solver& solver, Budget& budget);

/// The table's u, solved with that of `outer` beyond it.
Approximation extend(const Solver& table, const Solver& outer, Budget& budget);

/// The solver's u or, if that cannot be had, one that knows nothing, with a warning.
Approximation approximate_or_give_up(const Solver& solver, const Problem& problem, Budget& budget);

Approximation with_warning(const Approximation& u, const std::optional<std::string>& warning);

// Each solver, and what it needs but the problem lacks, or "".
std::unique_ptr<Solver> make_formula(const Problem& problem);
std::unique_ptr<Solver> make_diffusion_formula(const Problem& problem,
                                               const std::shared_ptr<Pilot>& pilot);
std::string formula_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_truncation(const Problem& problem);
std::string truncation_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_perron(const Problem& problem);
std::string perron_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_aggregation(const Problem& problem,
                                         const std::shared_ptr<Pilot>& pilot);
std::string aggregation_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_galerkin(const Problem& problem, const std::shared_ptr<Pilot>& pilot);
std::string galerkin_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_fluid(const Problem& problem);
std::string fluid_needs(const ProblemData& problem);
bool fluid_suits(const ProblemData& problem);
std::unique_ptr<Solver> make_finite_difference(const Problem& problem,
                                               const std::shared_ptr<Pilot>& pilot);
std::string finite_difference_needs(const ProblemData& problem);
std::unique_ptr<Solver> make_projection(const Problem& problem,
                                        const std::shared_ptr<Pilot>& pilot);
std::string projection_needs(const ProblemData& problem);
bool projection_suits(const ProblemData& problem);
std::unique_ptr<Solver> make_walk_formula(const Problem& problem);
std::unique_ptr<Solver> make_integral_equation(const Problem& problem);
std::unique_ptr<Solver> make_heavy_traffic(const Problem& problem);
std::string heavy_traffic_needs(const ProblemData& problem);

using SolverMaker = std::unique_ptr<Solver> (*)(const Problem&, const std::shared_ptr<Pilot>&);

/// A solver of formulas for one stretch of time, made to take a total with stages too.
std::unique_ptr<Solver> make_in_stages(SolverMaker make, const Problem& problem,
                                       const std::shared_ptr<Pilot>& pilot);
std::unique_ptr<Solver> make_extension(std::unique_ptr<Solver> table,
                                       std::unique_ptr<Solver> outer);
std::unique_ptr<Solver> make_joint(const Problem& problem, std::shared_ptr<Pilot> pilot,
                                   std::vector<std::unique_ptr<Solver>> parts);

}  // namespace zerovar::detail
