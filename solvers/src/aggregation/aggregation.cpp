// The aggregation solver: lump the states on a few features, solve the lumped chain, run paths
// under the change of measure that this gives, and lump again with what they saw. Where there are
// several ways to the reward, each has features of its own, and u is the sum of what each earns.
#include <algorithm>
#include <utility>

#include "aggregation/way.hpp"
#include "chain/distance.hpp"
#include "fit/fit_solver.hpp"

namespace zerovar::detail {
namespace {

/// Of a reward, for each way. It goes to those that are nearest.
std::vector<Expression> shares_of(std::span<const Expression> ways) {
  if (ways.size() == 1) return {1};
  Expression least = ways.front();
  for (const Expression& way : ways.subspan(1)) least = minimum(least, way);
  std::vector<Expression> shares;
  for (const Expression& way : ways) shares.push_back(equal(way, least));
  const Expression count = sum(shares);
  for (Expression& share : shares) share = share / count;
  return shares;
}

class Aggregation final : public FitSolver {
 public:
  Aggregation(const Problem& problem, std::shared_ptr<Pilot> pilot)
      : FitSolver(problem, "aggregation"), pilot_(std::move(pilot)) {}

  [[nodiscard]] bool steers() const override { return true; }
  [[nodiscard]] Ladder ladder() const override {
    return {.first = 9000, .usual = 27'000, .first_work = 2e8, .steepness = 2};
  }

 private:
  Refinement improve(std::uint64_t resolution, Budget& budget) override {
    if (!ground_) begin(budget);
    const std::size_t largest = most_lumps(ground_.value(), budget);
    const std::size_t lumps = std::min<std::size_t>(resolution, largest);
    std::uint64_t unknowns = 0;
    for (Way& way : ways_) {
      way.refine(lumps, *pilot_, budget);
      unknowns += way.unknowns();
    }
    const bool is_whole = std::ranges::all_of(ways_, &Way::is_whole);
    return {sum_of_ways(ground_.value(), budget), unknowns,
            lumps == largest || (is_whole && has_solution())};
  }

  void begin(Budget& budget) {
    const Ground& ground = ground_.emplace(lay_ground(data(), *pilot_, budget));
    const std::vector<Expression> distances = ways_in(distance_to_reward(data().question));
    const std::vector<Expression> shares = shares_of(distances);
    for (std::size_t i = 0; i < distances.size(); ++i)
      ways_.emplace_back(ground, distances[i], shares[i]);
  }

  /// For each way.
  [[nodiscard]] std::size_t most_lumps(const Ground& ground, const Budget& budget) const {
    constexpr double kBytesPerNode = 2000;
    double slices = 0;
    for (const TimeGrid& grid : ground.grids) slices += static_cast<double>(grid.times.size());
    return static_cast<std::size_t>(budget.memory_for_table() / (kBytesPerNode + 40 * slices)) /
               ways_.size() +
           1;
  }

  [[nodiscard]] Fit sum_of_ways(const Ground& ground, Budget& budget) const {
    std::vector<Expression> parts(ways_.size());
    std::ranges::transform(ways_, parts.begin(), &Way::u);
    const Expression u = sum(parts);
    if (!ground.home) return {.u = u, .steering = u, .grids = ground.grids};

    const Way::TimeToHome time = ways_.front().time_to_home(budget);
    double average = 0;
    for (const Way& way : ways_) average += time.of_cycle > 0 ? way.value() / time.of_cycle : 0;
    return {.u = select(is_state(*ground.home), 0, add_product(u, -average, time.by_state)),
            .steering = u,
            .grids = ground.grids,
            .average = average,
            .home = ground.home};
  }

  std::shared_ptr<Pilot> pilot_;
  std::optional<Ground> ground_;
  std::vector<Way> ways_;
};

}  // namespace

std::string aggregation_needs(const ProblemData& problem) {
  if (std::string lack = fit_needs(problem); !lack.empty()) return lack;
  const Total* total = problem.total();
  const bool pays_for_ever = total != nullptr && total->is_endless() && total->never_ending == 1;
  if (pays_for_ever) return "a reward that is paid at some time; ask for the complement";
  return problem.range.high <= 0 ? "a positive reward" : "";
}

std::unique_ptr<Solver> make_aggregation(const Problem& problem,
                                         const std::shared_ptr<Pilot>& pilot) {
  return std::make_unique<Aggregation>(problem, pilot);
}

}  // namespace zerovar::detail
