#include "solver.hpp"

#include <fmt/core.h>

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
};

constexpr std::array kSolvers{Entry{"truncation", make_truncation}};

}  // namespace

std::unique_ptr<Solver> make_solver(std::string_view name, const Problem& problem) {
  std::string known = "auto";
  for (const Entry& solver : kSolvers) {
    if (name == solver.name || name == "auto") return solver.make(problem);
    known += fmt::format(", {}", solver.name);
  }
  throw InputError{fmt::format("unknown solver '{}' (the solvers are: {})", name, known)};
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
  } catch (const OutOfBudget&) {
    return stopped_warning(solver, "it ran out of time");
  } catch (const SolverFailure& failure) {
    return stopped_warning(solver, failure.what());
  }
  const SolverSummary summary = solver.summary();
  const bool is_short = summary.resolution < resolution && summary.residual > 0;
  return is_short ? std::optional{stopped_warning(solver, "more would not fit in memory")}
                  : std::nullopt;
}

Approximation approximate_or_give_up(const Solver& solver, const Problem& problem, Budget& budget) {
  std::string why;
  try {
    return solver.approximate(budget);
  } catch (const OutOfBudget& error) {
    why = error.what();
  } catch (const SolverFailure& error) {
    why = error.what();
  }
  Deadline never{kInfinity};
  Budget unlimited{never, 0};
  ApproximationData data =
      make_solver(solver.summary().name, problem)->approximate(unlimited).data();
  data.bounds = solver.bounds();
  data.summary.warnings.push_back(fmt::format("u is left at zero: {}", why));
  return Approximation{std::move(data)};
}

}  // namespace zerovar::detail
