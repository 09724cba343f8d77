#include "fluid/hidden_ways.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "chain/distance.hpp"
#include "chain/switches.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {

void refuse_modes(const ProblemData& problem, const Generator& generator, MeanField& field,
                  const TimeGrid& grid, const Trajectory& mean) {
  constexpr double kFewestChanges = 0.05;
  Vector changes = Vector::Zero(field.start.size());
  for (std::size_t slice = 1; slice < grid.times.size(); ++slice)
    changes += (grid.times[slice] - grid.times[slice - 1]) * field.shifts.cwiseAbs() *
               field.rates.values(mean.slices[slice - 1]);
  const std::set<std::size_t> of_set = variables_read(distance_to_reward(problem.question));
  for (const Jump& jump : generator.jumps()) {
    for (const std::size_t i : variables_read(jump.rate)) {
      const double count = changes[static_cast<Eigen::Index>(i)];
      if (count > 0 && count < kFewestChanges && !of_set.contains(i))
        throw SolverFailure{"'" + problem.chain->variables[i].name +
                            "' changes too seldom for a mean field"};
    }
  }
}

void refuse_switches(const ProblemData& problem, const Generator& generator, const Trajectory& mean,
                     double chance) {
  const double furthest = std::sqrt(-2 * std::log(1e-3 * std::max(chance, 1e-300)));
  const Chain& chain = *problem.chain;
  const std::size_t stride = std::max<std::size_t>(mean.slices.size() / 8, 1);
  std::vector<std::vector<double>> states;
  for (std::size_t slice = 0; slice < mean.slices.size(); slice += stride) {
    const Vector state = mean.slices[slice].array().round();
    states.emplace_back(state.begin(), state.end());
  }
  const auto all = std::views::iota(std::size_t{0}, chain.variables.size());
  const Switches switches{generator.jumps(), {all.begin(), all.end()}};
  const std::set<std::size_t> of_set = variables_read(distance_to_reward(problem.question));
  for (const std::size_t i : all) {
    const auto [least, most] = std::ranges::minmax(
        states | std::views::transform([&](const auto& state) { return state[i]; }));
    const Range possible = range_of(Expression::variable(i), chain);
    const auto within = [&](double deviations) {
      const auto margin = [&](double count) {
        // Of a Poisson law, by Cornish and Fisher.
        return std::ceil(deviations * std::sqrt(std::min(std::abs(count), 1e5)) +
                         deviations * deviations / 6);
      };
      return possible.clamp(Range{least - margin(least), most + margin(most)});
    };
    if (!of_set.contains(i) && switches.find(i, within(2), within(furthest), states)) {
      throw SolverFailure{"a rate changes abruptly where '" + chain.variables[i].name +
                          "' is far from its mean"};
    }
  }
}

}  // namespace zerovar::detail
