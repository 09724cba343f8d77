#include "solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include <zerovar/models/input_error.hpp>

#include "approximation_data.hpp"

namespace zerovar::detail {
namespace {

struct Entry {
  std::string_view name;
  std::unique_ptr<Solver> (*make)(const Problem&);
  std::string (*needs)(const ProblemData&);
};

constexpr std::array kSolvers{Entry{"formula", make_formula, formula_needs},
                              Entry{"truncation", make_truncation, truncation_needs},
                              Entry{"perron", make_perron, perron_needs}};

const Entry& entry_for(std::string_view name, const Problem& problem) {
  std::string known = "auto";
  for (const Entry& solver : kSolvers) {
    known += fmt::format(", {}", solver.name);
    if (name != solver.name) continue;
    const std::string lack = solver.needs(problem.data());
    if (lack.empty()) return solver;
    throw error_at(problem.data().question.place,
                   fmt::format("the solver '{}' needs {}", name, lack));
  }
  throw InputError{fmt::format("unknown solver '{}' (the solvers are: {})", name, known)};
}

}  // namespace

std::vector<std::string> solvers_for(const Problem& problem) {
  std::vector<std::string> names;
  for (const Entry& solver : kSolvers) {
    if (solver.needs(problem.data()).empty()) names.emplace_back(solver.name);
  }
  return names;
}

void check_solver(std::string_view name, const Problem& problem) {
  if (name != "auto") entry_for(name, problem);
}

std::unique_ptr<Solver> make_solver(std::string_view name, const Problem& problem) {
  if (name != "auto") return entry_for(name, problem).make(problem);
  const std::vector<std::string> suitable = solvers_for(problem);
  // If none suits, the error is that of the one that comes nearest.
  const std::string_view nearest = problem.data().chain ? "truncation" : "formula";
  return entry_for(suitable.empty() ? nearest : suitable.front(), problem).make(problem);
}

std::string stopped_warning(const Solver& solver, std::string_view why) {
  return fmt::format("the solver stopped at resolution {}: {}", solver.summary().resolution, why);
}

std::optional<std::string> refine_to(Solver& solver, std::uint64_t resolution, Budget& budget) {
  std::vector<std::uint64_t> stages{resolution};
  while (stages.back() > 16) stages.push_back(stages.back() / 3);
  try {
    for (; !stages.empty() && solver.can_refine(); stages.pop_back()) {
      if (stages.back() > solver.summary().resolution) solver.refine(stages.back(), budget);
    }
  } catch (const SolverStopped& stop) {
    return stopped_warning(solver, stop.what());
  }
  if (solver.summary().resolution >= resolution || solver.is_complete()) return std::nullopt;
  return stopped_warning(solver, "more would not fit in memory");
}

Approximation approximate_or_give_up(const Solver& solver, const Problem& problem, Budget& budget) {
  std::string why;
  try {
    return solver.approximate(budget);
  } catch (const SolverStopped& stop) {
    why = stop.what();
  }
  Deadline never{kInfinity};
  Budget unlimited{never, 0};
  ApproximationData data =
      make_solver(solver.summary().name, problem)->approximate(unlimited).data();
  data.bounds = solver.bounds();
  data.summary.warnings.push_back(fmt::format("the solver left u at zero: {}", why));
  return Approximation{std::move(data)};
}

Approximation with_warning(const Approximation& u, const std::optional<std::string>& warning) {
  if (!warning) return u;
  ApproximationData data = u.data();
  data.summary.warnings.push_back(*warning);
  return Approximation{std::move(data)};
}

}  // namespace zerovar::detail
