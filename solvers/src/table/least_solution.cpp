#include "table/least_solution.hpp"

#include <cmath>
#include <numeric>

#include "table/settle.hpp"
#include "table/values.hpp"

namespace zerovar::detail {

std::vector<double> least_solution(const RowTable& kernel, std::span<const double> source,
                                   Budget& budget) {
  // These are the equations of a total, with each row's sum as its discount factor.
  RowTable chain{kernel.size()};
  ValueTable phase{.pay = {source.begin(), source.end()}};
  std::vector<double> chances;
  for (StateId state = 0; state < kernel.size(); ++state) {
    const Row row = kernel.row(state);
    const double sum = std::accumulate(row.rates.begin(), row.rates.end(), 0.0);
    phase.roles.push_back(sum > 0 ? Role::inside : Role::final);
    phase.discounts.push_back({.factor = std::abs(sum - 1) < 1e-14 ? 1 : sum});
    if (sum == 0) continue;
    chances.clear();
    for (const double weight : row.rates) chances.push_back(weight / sum);
    chain.expand(state, {row.targets, chances, 1});
  }
  std::vector<double> solution(kernel.size(), kInfinity);
  settle_endless(chain, phase, 0);
  try {
    solve_values(chain, {&phase, 1}, 1, budget);
  } catch (const Divergence&) {
    return solution;
  }
  const Reading value = Reading::at(phase, kInfinity);
  for (StateId state = 0; state < kernel.size(); ++state) solution[state] = value(state);
  return solution;
}

}  // namespace zerovar::detail
