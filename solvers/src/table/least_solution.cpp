#include "table/least_solution.hpp"

#include <cmath>
#include <numeric>

#include "table/settle.hpp"
#include "table/values.hpp"

namespace zerovar::detail {

std::vector<double> least_solution(const RowTable& kernel, std::span<const double> source,
                                   Budget& budget) {
  // These are the equations of a total, in which a discount brings each row's sum to one.
  ValueTable phase{.pay = {source.begin(), source.end()}};
  for (StateId state = 0; state < kernel.size(); ++state) {
    const auto weights = kernel.row(state).rates;
    const double lack = 1 - std::accumulate(weights.begin(), weights.end(), 0.0);
    phase.roles.push_back(kernel.is_expanded(state) ? Role::inside : Role::final);
    phase.discounts.push_back({.rate = std::abs(lack) < 1e-14 ? 0 : lack});
  }
  std::vector<double> solution(kernel.size(), kInfinity);
  settle_endless(kernel, phase, 0);
  try {
    solve_values(kernel, {&phase, 1}, 1, budget);
  } catch (const Divergence&) {
    return solution;
  }
  const Reading value = Reading::at(phase, kInfinity);
  for (StateId state = 0; state < kernel.size(); ++state) solution[state] = value(state);
  return solution;
}

}  // namespace zerovar::detail
