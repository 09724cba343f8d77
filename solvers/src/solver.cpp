#include "solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include <zerovar/models/input_error.hpp>

#include "approximation/approximation_data.hpp"
#include "fit/fit_solver.hpp"
#include "walk/walk_solver.hpp"

namespace zerovar::detail {
namespace {

template <std::unique_ptr<Solver> (*Make)(const Problem&)>
std::unique_ptr<Solver> without_pilot(const Problem& problem,
                                      const std::shared_ptr<Pilot>& /*pilot*/) {
  return Make(problem);
}

template <SolverMaker Make>
std::unique_ptr<Solver> in_stages(const Problem& problem, const std::shared_ptr<Pilot>& pilot) {
  return make_in_stages(Make, problem, pilot);
}

std::unique_ptr<Solver> make_any_formula(const Problem& problem,
                                         const std::shared_ptr<Pilot>& pilot) {
  if (problem.data().walk) return make_walk_formula(problem);
  return problem.data().diffusion ? make_diffusion_formula(problem, pilot) : make_formula(problem);
}

bool always(const ProblemData& /*problem*/) { return true; }

struct Entry {
  std::string_view name;
  SolverMaker make;
  std::string (*needs)(const ProblemData&);
  bool is_formula;  // Whether its u is, so that it can be part of a combination.
  bool (*suits)(const ProblemData&) = nullptr;  // Null if "auto" takes it in no other's place.
};

constexpr std::array kSolvers{
    Entry{"formula", make_any_formula, formula_needs, true},
    Entry{"truncation", without_pilot<make_truncation>, truncation_needs, false},
    Entry{"perron", without_pilot<make_perron>, perron_needs, false},
    Entry{"fluid", in_stages<without_pilot<make_fluid>>, fluid_needs, true, fluid_suits},
    Entry{"aggregation", make_aggregation, aggregation_needs, true, always},
    Entry{"projection", make_projection, projection_needs, true, projection_suits},
    Entry{"finite-difference", make_finite_difference, finite_difference_needs, true, always},
    Entry{"galerkin", in_stages<make_galerkin>, galerkin_needs, true, always},
    Entry{"integral-equation", without_pilot<make_integral_equation>, walk_equation_needs, false,
          always},
    Entry{"heavy-traffic", without_pilot<make_heavy_traffic>, heavy_traffic_needs, false, always}};

void require(std::string_view name, const std::string& lack, const Problem& problem) {
  if (lack.empty()) return;
  throw error_at(problem.data().question.place,
                 fmt::format("the solver '{}' needs {}", name, lack));
}

const Entry& entry_for(std::string_view name, const Problem& problem) {
  std::string known = "auto";
  for (const Entry& solver : kSolvers) {
    known += fmt::format(", {}", solver.name);
    if (name != solver.name) continue;
    require(name, solver.needs(problem.data()), problem);
    return solver;
  }
  throw InputError{fmt::format("unknown solver '{}' (the solvers are: {})", name, known)};
}

std::vector<const Entry*> entries_for(std::string_view names, const Problem& problem) {
  std::vector<const Entry*> entries;
  for (const auto name : std::views::split(names, '+'))
    entries.push_back(&entry_for(std::string{name.begin(), name.end()}, problem));
  if (entries.size() <= 1) return {&entry_for(names, problem)};

  const auto formulas = std::span{entries}.subspan(entries.front()->name == "truncation" ? 1 : 0);
  if (!std::ranges::all_of(formulas, &Entry::is_formula)) {
    throw InputError{
        fmt::format("the solver '{}' is no combination: 'truncation' can only come first, and "
                    "'perron' and the solvers of queues stand alone",
                    names)};
  }
  require(names, fit_needs(problem.data()), problem);
  return entries;
}

}  // namespace

std::vector<std::string> solver_names() {
  std::vector<std::string> names(kSolvers.size());
  std::ranges::transform(kSolvers, names.begin(), &Entry::name);
  return names;
}

std::vector<std::string> solvers_for(const Problem& problem) {
  std::vector<std::string> names;
  for (const Entry& solver : kSolvers) {
    if (solver.suits == nullptr && solver.needs(problem.data()).empty())
      names.emplace_back(solver.name);
  }
  if (names.empty() && !problem.data().chain) return fitting_solvers_for(problem);
  return names;
}

std::vector<std::string> fitting_solvers_for(const Problem& problem) {
  std::vector<std::string> names;
  for (const Entry& solver : kSolvers) {
    if (solver.suits != nullptr && solver.needs(problem.data()).empty() &&
        solver.suits(problem.data()))
      names.emplace_back(solver.name);
  }
  return names;
}

void check_solver(std::string_view name, const Problem& problem) {
  if (name != "auto") entries_for(name, problem);
}

std::unique_ptr<Solver> make_solver(std::string_view name, const Problem& problem,
                                    const std::shared_ptr<Pilot>& pilot) {
  if (name == "auto") {
    const std::vector<std::string> suitable = solvers_for(problem);
    // If none suits, the error is that of the one that comes nearest.
    const std::string_view nearest = problem.data().chain ? "truncation" : "formula";
    return make_solver(suitable.empty() ? nearest : suitable.front(), problem, pilot);
  }
  const std::vector<const Entry*> entries = entries_for(name, problem);
  std::unique_ptr<Solver> table;
  std::vector<std::unique_ptr<Solver>> parts;
  for (const Entry* entry : entries)
    (entry->is_formula ? parts.emplace_back() : table) = entry->make(problem, pilot);
  if (parts.empty()) return table;
  auto outer =
      parts.size() > 1 ? make_joint(problem, pilot, std::move(parts)) : std::move(parts.front());
  return table ? make_extension(std::move(table), std::move(outer)) : std::move(outer);
}

const Fit& usual_fit(Solver& solver, Budget& budget) {
  if (solver.has_solution()) return *solver.fit();
  const Ladder ladder = solver.ladder();
  std::uint64_t resolution = ladder.first;
  do {
    solver.refine(resolution, budget);
    resolution *= 3;
  } while (resolution <= ladder.usual && solver.can_refine());
  return *solver.fit();
}

std::string stopped_warning(const Solver& solver, std::string_view why) {
  return fmt::format("the solver stopped at resolution {}: {}", solver.summary().resolution, why);
}

void refine_to(Solver& solver, std::uint64_t resolution, Budget& budget) {
  const Ladder ladder = solver.ladder();
  std::vector<std::uint64_t> stages{resolution};
  while (stages.back() > (ladder.usual > 0 ? 2 * ladder.first : 16))
    stages.push_back(stages.back() / 3);
  for (; !stages.empty() && solver.can_refine(); stages.pop_back()) {
    if (stages.back() > solver.summary().resolution) solver.refine(stages.back(), budget);
  }
  if (solver.summary().resolution < resolution && !solver.is_complete() && !solver.can_refine())
    throw SolverFailure{"more would not fit in memory"};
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
  ApproximationData data = make_truncation(problem)->approximate(unlimited).data();
  data.summary.name = solver.summary().name;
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
