#include "grid/forward_sums.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "expression/derivative.hpp"
#include "expression/program.hpp"
#include "grid/arguments.hpp"
#include "grid/regression.hpp"

namespace zerovar::detail {
namespace {

/// Of `rate`, from now until the horizon. Its own drift is taken to be p + q rate.
Expression expected_integral(const Expression& rate, const ProblemData& problem,
                             const Visits& visits) {
  const std::size_t width = visits.variables + 1;
  const std::array<Expression, 3> parts{1, rate,
                                        quantity_of(rate, *problem.diffusion).motion.drift};
  const Columns columns = tabulate(compile(parts, width), visits.moments(), width);
  const std::vector<double> line = least_squares(std::span{columns}.first(2), columns[2]);
  const double p = line[0];
  const double q = line[1];
  const double horizon = lasting_phase(problem).length;
  const Expression left = horizon - problem.time_variable();
  if (std::abs(q * horizon) < 1e-4) {
    const double mean_drift = least_squares(std::span{columns}.first(1), columns[2])[0];
    return left * add_product(rate, mean_drift / 2, left);
  }
  const Expression growth = (quick_exp(q * left) - 1) * (1 / q);
  return growth * rate + (growth - left) * (p / q);
}

}  // namespace

std::map<std::size_t, Expression> forward_sums(const ProblemData& problem, const Visits& visits) {
  const Diffusion& diffusion = *problem.diffusion;
  std::vector<Expression> others = formulas_of(problem);
  others.pop_back();
  for (const Expression& coefficient : diffusion.coefficients()) others.push_back(coefficient);
  const std::set<std::size_t> read_elsewhere = variables_read(sum(others));

  std::map<std::size_t, Expression> sums;
  if (lasting_phase(problem).length == kInfinity) return sums;
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    const Equation& equation = diffusion.equations[i];
    const bool is_sum = !equation.motion.has_noise() && !read_elsewhere.contains(i) &&
                        equation.low != Edge::reflecting && equation.high != Edge::reflecting;
    if (is_sum && switches_in(equation.motion.drift).empty())
      sums.emplace(
          i, Expression::variable(i) + expected_integral(equation.motion.drift, problem, visits));
  }
  return sums;
}

}  // namespace zerovar::detail
