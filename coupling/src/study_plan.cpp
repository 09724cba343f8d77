#include "study_plan.hpp"

#include <algorithm>
#include <cmath>

#include <zerovar/models/process.hpp>

#include "discount.hpp"
#include "solver.hpp"

namespace zerovar::detail {
namespace {

/// Whether a discount can multiply a path's weight many times over before the horizon.
bool is_multiplicative(const ProblemData& problem) {
  return problem.chain && may_grow(problem) && perron_needs(problem).empty();
}

std::vector<Method> usual_methods(const ProblemData& problem) {
  if (problem.question.passage) return {Method::simple, Method::overlapping};
  if (problem.total() == nullptr) return {Method::control};
  // Under the model's own measure, no control tames such weights.
  if (is_multiplicative(problem) && problem.range.low >= 0) return {Method::importance};
  return {Method::control, Method::importance};
}

std::vector<std::string> usual_solvers(const Problem& problem) {
  std::vector<std::string> solvers = solvers_for(problem);
  if (!is_multiplicative(problem.data())) std::erase(solvers, "perron");
  return solvers;
}

template <class T>
std::vector<T> each_once(const std::vector<T>& items) {
  std::vector<T> once;
  for (const T& item : items) {
    if (std::ranges::count(once, item) == 0) once.push_back(item);
  }
  return once;
}

}  // namespace

Sweep completed(Sweep sweep, const Problem& problem, const Options& options) {
  if (sweep.solvers.empty()) sweep.solvers = {options.solver};
  if (sweep.methods.empty()) sweep.methods = {options.method};
  if (sweep.resolutions.empty() && options.resolution) sweep.resolutions = {*options.resolution};
  if (std::ranges::count(sweep.methods, Method::numerical) > 0)
    throw InputError{"a study measures simulation, so it has no numerical method"};
  if (std::ranges::count(sweep.resolutions, 0) > 0)
    throw InputError{"the resolution must be positive, but is 0"};

  const auto append = [](auto& list, const auto& more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  const bool has_usual_solvers = std::erase(sweep.solvers, "auto") > 0;
  for (const std::string& solver : sweep.solvers) check_solver(solver, problem);
  if (has_usual_solvers) append(sweep.solvers, usual_solvers(problem));
  if (std::erase(sweep.methods, Method::automatic) > 0)
    append(sweep.methods, usual_methods(problem.data()));
  std::ranges::sort(sweep.resolutions);
  return {each_once(sweep.resolutions), each_once(sweep.solvers), each_once(sweep.methods),
          sweep.reference};
}

std::vector<std::uint64_t> resolutions_around(const Ladder& ladder) {
  std::vector<std::uint64_t> resolutions{ladder.usual};
  while (resolutions.size() < 4 && resolutions.front() > 1)
    resolutions.insert(resolutions.begin(), (resolutions.front() + 2) / 3);
  return resolutions;
}

std::vector<std::uint64_t> resolutions_up_to(std::uint64_t highest) {
  constexpr int kSteps = 7;
  const auto top = static_cast<double>(std::max<std::uint64_t>(highest, 1));
  const double bottom = std::clamp(std::cbrt(top) / 2, 1.0, top);
  std::vector<std::uint64_t> resolutions;
  for (int step = 0; step < kSteps; ++step) {
    const double value = bottom * std::pow(top / bottom, static_cast<double>(step) / kSteps);
    const double place = std::pow(10, std::floor(std::log10(value)));
    const double rounded = place * std::round(value / place);
    if (rounded < top) resolutions.push_back(static_cast<std::uint64_t>(rounded));
  }
  resolutions.push_back(static_cast<std::uint64_t>(top));
  return each_once(resolutions);
}

}  // namespace zerovar::detail
