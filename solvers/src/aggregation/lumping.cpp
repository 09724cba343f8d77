#include "aggregation/lumping.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "fit/visit_reader.hpp"
#include "range.hpp"
#include "substitution.hpp"
#include "distance.hpp"

namespace zerovar::detail {
namespace {

/// The variables that the distance reads have the rank 0. Those that decide when the variables of
/// one rank change have the next. The rest do not matter, and are left out.
std::map<std::size_t, int> ranks_of(const Expression& distance, const Total& total,
                                    std::span<const Jump> jumps) {
  std::map<std::size_t, int> ranks;
  const auto rank_all = [&](const Expression& expression, int rank) {
    for (const std::size_t variable : variables_read(expression)) ranks.emplace(variable, rank);
  };
  rank_all(distance, 0);
  for (const Phase& phase : total.phases) {
    if (distance.is_constant()) rank_all(phase.running + phase.exit + phase.until + total.terminal, 0);
    // Those that make a path fail.
    const std::set<std::size_t> of_reward = variables_read(phase.exit + phase.running);
    for (const std::size_t variable : variables_read(phase.until)) {
      if (!of_reward.contains(variable) && total.never_ending == 0) ranks.emplace(variable, 1);
    }
  }
  for (std::size_t known = 0, rank = 1; ranks.size() > std::exchange(known, ranks.size()); ++rank) {
    const std::map<std::size_t, int> earlier = ranks;
    for (const Jump& jump : jumps) {
      for (const auto& [variable, value] : jump.assignments) {
        if (earlier.contains(variable)) rank_all(jump.rate + value, static_cast<int>(rank));
      }
    }
  }
  return ranks;
}

Feature feature_of(std::size_t variable, double start, const Visits& visits) {
  std::map<double, double> times{{start, 0}};
  for (std::size_t i = 0; i < visits.size(); i += visits.size() / 20'000 + 1) {
    if (visits.visits[i].kind == Visit::Kind::stay) times[visits.state(i)[variable]] += visits.visits[i].weight;
  }
  const double low = times.begin()->first;
  std::int64_t divisor = 0;
  for (const auto& [value, time] : times) divisor = std::gcd(divisor, static_cast<std::int64_t>(value - low));
  const auto step = static_cast<double>(std::max<std::int64_t>(divisor, 1));
  const auto level_of = [&](double value) { return static_cast<std::size_t>((value - low) / step); };
  const auto usual = std::ranges::max_element(times, {}, [](const auto& time) { return time.second; });
  return {variable, low, step, level_of(times.rbegin()->first) + 1, level_of(usual->first)};
}

Lumping by_distance(const Expression& distance, const Chain& chain, const Visits& visits) {
  constexpr double kMostDistances = 4096;
  double furthest = evaluate(distance, start_state(chain));
  const Program program = compile_for(visits, {&distance, 1});
  VisitReader reader{program, visits};
  reader.for_each([&](std::size_t /*visit*/, std::size_t lane) {
    furthest = std::max(furthest, reader.output(0)[lane]);
  });
  if (!std::isfinite(furthest)) return {0, 1, 0, 1};
  furthest = std::ceil(std::min(furthest + 1, range_of(distance, chain).high));
  // Where the reward goes on, it matters how deep in its set a path is.
  const Expression inside = signed_distance(distance);
  const double depth = std::floor(std::min(furthest / 4 + 2, -std::min(range_of(inside, chain).low, 0.0)));
  const double width = std::ceil((furthest + depth + 1) / kMostDistances);
  const double last = std::ceil((furthest + depth) / width);
  const auto count = static_cast<std::size_t>(last) + 1;
  const Expression level = Expression::apply(Op::ceil, {(inside + depth) / width});
  const Expression capped = maximum(select(less(level, last), level, last), 0);
  return {capped, count, capped, count};
}

}  // namespace

Expression Feature::level() const {
  const double high = low + step * static_cast<double>(levels - 1);
  const Expression above_low = clamp(Expression::variable(variable), low, high) - low;
  return step == 1 ? above_low : Expression::apply(Op::floor, {above_low / step});
}

Lumping choose_lumping(const Expression& distance, const Total& total, const Chain& chain,
                       std::span<const Jump> jumps, const Visits& visits, std::size_t most) {
  Lumping lumping = by_distance(distance, chain, visits);
  // A variable that the distance is read off alone needs no feature of its own.
  const bool is_lone = variables_read(distance).size() == 1;
  std::multimap<int, Feature> features;
  auto all_lumps = static_cast<double>(lumping.size);
  for (const auto& [variable, rank] : ranks_of(distance, total, jumps)) {
    if (rank == 0 && is_lone) continue;
    const Feature feature = feature_of(variable, chain.variables[variable].start, visits);
    all_lumps *= static_cast<double>(feature.levels);
    features.emplace(rank, feature);
  }
  // A cap within a count's range would put the whole effect of the count on one step, which is
  // worse than none. So a count is lumped on only if all of them can be.
  constexpr double kMostNames = 4;
  for (const auto& [rank, feature] : features) {
    const Variable& variable = chain.variables[feature.variable];
    const bool fits = variable.highest - variable.lowest < kMostNames * feature.step &&
                      lumping.size * feature.levels <= most;
    if (!fits && all_lumps > static_cast<double>(most)) {
      lumping.left_out.push_back(feature);
    } else if (feature.levels > 1) {
      lumping.index = add_product(lumping.index, static_cast<double>(lumping.size), feature.level());
      lumping.size *= feature.levels;
    }
  }
  return lumping;
}

}  // namespace zerovar::detail
