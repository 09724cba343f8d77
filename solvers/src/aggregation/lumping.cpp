#include "aggregation/lumping.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <ranges>
#include <set>
#include <tuple>

#include "chain/distance.hpp"
#include "chain/switches.hpp"
#include "expression/range.hpp"
#include "expression/substitution.hpp"
#include "fit/visit_reader.hpp"

namespace zerovar::detail {
namespace {

using Ranks = std::map<std::size_t, int>;

/// Those that have a rank keep it.
void rank_all(Ranks& ranks, const Expression& expression, int rank) {
  for (const std::size_t variable : variables_read(expression)) ranks.emplace(variable, rank);
}

/// Of the variables that the question itself reads.
Ranks first_ranks(const Expression& distance, const Total& total) {
  Ranks ranks;
  rank_all(ranks, distance, 0);
  for (const Phase& phase : total.phases) {
    if (distance.is_constant())
      rank_all(ranks, phase.running + phase.exit + phase.until + total.terminal, 0);
    for (const Reset& reset : phase.resets) {
      for (const Assignment& assignment : reset.assignments) rank_all(ranks, assignment.value, 1);
    }
    // Those that make a path fail.
    const std::set<std::size_t> of_reward = variables_read(phase.exit + phase.running);
    for (const std::size_t variable : variables_read(phase.until)) {
      if (!of_reward.contains(variable) && total.never_ending == 0) ranks.emplace(variable, 1);
    }
  }
  return ranks;
}

/// The variables that the distance reads have the rank 0. Those that decide when the variables of
/// one rank change have the next. The rest do not matter, and are left out.
Ranks ranks_of(const Expression& distance, const Total& total, std::span<const Jump> jumps) {
  Ranks ranks = first_ranks(distance, total);
  const auto has_rank = [&](int rank) {
    return std::ranges::count(std::views::values(ranks), rank) > 0;
  };
  for (int rank = 0; rank < 2 || has_rank(rank); ++rank) {
    for (const Jump& jump : jumps) {
      for (const auto& [variable, value] : jump.assignments) {
        const auto found = ranks.find(variable);
        if (found != ranks.end() && found->second == rank)
          rank_all(ranks, jump.rate + value, rank + 1);
      }
    }
  }
  return ranks;
}

struct Candidate {
  int rank;
  Feature seen;
  /// With room on both sides: u is flat beyond a cap, so steered paths would not show that they
  /// should go further. And a variable that has never changed may be a mode that decides the
  /// answer.
  Feature roomy;
  Feature core;  // Where nearly all time is spent, and two levels more.
  /// If it throws a switch outside the core, out to there.
  std::optional<Feature> to_switch{};
};

/// The start, and a few of the visits.
std::vector<std::vector<double>> some_states(const Chain& chain, const Visits& visits) {
  std::vector<std::vector<double>> states{start_state(chain)};
  for (std::size_t i = 0; i < visits.size(); i += visits.size() / 8 + 1)
    states.emplace_back(visits.state(i).begin(), visits.state(i).end());
  return states;
}

Candidate candidate_of(std::size_t variable, int rank, std::size_t distances, const Chain& chain,
                       const Visits& visits, const Switches& switches) {
  constexpr double kShareOutsideCore = 0.005;  // On each side.
  std::map<double, double> times{{chain.variables[variable].start, 0}};
  double total = 0;
  for (std::size_t i = 0; i < visits.size(); i += visits.size() / 20'000 + 1) {
    if (visits.visits[i].kind != Visit::Kind::stay) continue;
    times[visits.state(i)[variable]] += visits.visits[i].weight;
    total += visits.visits[i].weight;
  }
  const Range seen{times.begin()->first, times.rbegin()->first};
  Range core = seen;
  std::int64_t divisor = 0;
  double below = 0;
  for (const auto& [value, time] : times) {
    divisor = std::gcd(divisor, static_cast<std::int64_t>(value - seen.low));
    if (below < kShareOutsideCore * total) core.low = value;
    if (below < (1 - kShareOutsideCore) * total) core.high = value;
    below += time;
  }
  const auto step = static_cast<double>(std::max<std::int64_t>(divisor, 1));
  const double usual =
      std::ranges::max_element(times, {}, [](const auto& time) { return time.second; })->first;
  const auto over = [&](Range range) {
    const auto level_of = [&](double value) {
      return static_cast<std::size_t>((range.clamp(value) - range.low) / step);
    };
    return Feature{variable, range.low, step, level_of(range.high) + 1, level_of(usual)};
  };
  constexpr double kMostRoom = 500;
  const double room =
      step * std::min(std::max(seen.width() / step, static_cast<double>(distances)), kMostRoom);
  const Range possible = range_of(Expression::variable(variable), chain);
  const auto widened = [&](Range range, double by) {
    const auto whole_steps = [&](double length) {
      return step * std::floor(std::min(by, length) / step);
    };
    return Range{range.low - whole_steps(range.low - possible.low),
                 range.high + whole_steps(possible.high - range.high)};
  };
  Candidate candidate{rank, over(seen), over(widened(seen, room)), over(widened(core, 2 * step))};
  if (rank == 0) return candidate;
  if (const auto thrown = switches.find(variable, core, widened(core, std::min(room, kMostRoom)),
                                        some_states(chain, visits))) {
    const double beyond = std::max({seen.low - thrown->low, thrown->high - seen.high, 0.0});
    candidate.to_switch = over(widened(seen, beyond + 2 * step));
  }
  return candidate;
}

/// A cap within a count's range would put the whole effect of the count on one step, which is worse
/// than none. So a cap is only for a variable that hardly ever leaves a few values, and the others
/// are lumped on whole or not at all.
std::optional<Feature> narrow_feature(const Candidate& candidate, const Chain& chain) {
  constexpr std::size_t kMostLevels = 4;
  if (candidate.to_switch) return candidate.to_switch;
  const Variable& variable = chain.variables[candidate.seen.variable];
  if (variable.highest - variable.lowest < kMostLevels * candidate.seen.step)
    return candidate.roomy;
  const bool is_pinned =
      candidate.core.levels <= kMostLevels + 1 && candidate.seen.levels > 8 * kMostLevels;
  return is_pinned ? std::optional{candidate.core} : std::nullopt;
}

/// With the variables for which `choose` gives a feature, as far as `most` lumps allow.
template <class Choose>
Lumping with_features(Lumping lumping, std::vector<Candidate> candidates, std::size_t most,
                      Choose choose) {
  // Given the distance and its other variables, the widest one is known.
  const auto width = [](const Candidate& candidate) {
    return candidate.rank == 0 ? candidate.core.levels : 0;
  };
  std::ranges::stable_sort(candidates, {}, [&](const Candidate& candidate) {
    // A correction could never learn of a switch, so those come first.
    return std::tuple{!candidate.to_switch, candidate.rank, width(candidate)};
  });
  bool is_implied = true;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Candidate& candidate = candidates[i];
    const bool is_last_of_distance = i + 1 == candidates.size() || candidates[i + 1].rank > 0;
    if (candidate.rank == 0 && is_last_of_distance && is_implied) continue;
    const std::optional<Feature> feature = choose(candidate);
    if (!feature || lumping.size * feature->levels > most) {
      lumping.left_out.push_back(candidate.roomy);
      is_implied = false;
    } else if (feature->levels > 1) {
      lumping.index =
          add_product(lumping.index, static_cast<double>(lumping.size), feature->level());
      lumping.size *= feature->levels;
    }
  }
  return lumping;
}

std::vector<double> values_at(const Visits& visits, const Expression& expression) {
  const Program program = compile_for(visits, {&expression, 1});
  VisitReader reader{program, visits};
  std::vector<double> values;
  reader.for_each(
      [&](std::size_t /*visit*/, std::size_t lane) { values.push_back(reader.output(0)[lane]); });
  return values;
}

/// Merges the levels that are deeper in the reward's set than all but a few visits. One state would
/// stand in for each, and its variables that are left out may happen to hold a path there for ages.
Lumping without_unseen_depth(Lumping lumping, const Expression& distance, const Visits& visits) {
  constexpr std::ptrdiff_t kFewVisits = 8;
  std::vector<double> levels =
      values_at(visits, select(less(0, distance), kInfinity, lumping.distance));
  std::erase(levels, kInfinity);
  if (levels.empty()) return lumping;
  const auto seen = levels.begin() + std::min(kFewVisits, std::ssize(levels) - 1);
  std::ranges::nth_element(levels, seen);
  lumping.index = maximum(lumping.index, *seen);
  return lumping;
}

Lumping by_distance(const Expression& distance, const Chain& chain, const Visits& visits) {
  constexpr double kMostDistances = 4096;
  double furthest = evaluate(distance, start_state(chain));
  for (const double seen : values_at(visits, distance)) furthest = std::max(furthest, seen);
  if (!std::isfinite(furthest)) return {0, 1, 0, 1};
  furthest = std::ceil(std::min(furthest + 1, range_of(distance, chain).high));
  // Where the reward goes on, it matters how deep in its set a path is.
  const Expression inside = signed_distance(distance);
  const double depth =
      std::floor(std::min(furthest / 4 + 2, -std::min(range_of(inside, chain).low, 0.0)));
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
  const Lumping bare = by_distance(distance, chain, visits);
  const Ranks ranks = ranks_of(distance, total, jumps);
  const auto ranked = std::views::keys(ranks);
  const Switches switches{jumps, {ranked.begin(), ranked.end()}};
  std::vector<Candidate> candidates;
  for (const auto& [variable, rank] : ranks) {
    // A distance that has a single level tells nothing of its variables.
    candidates.push_back(candidate_of(variable, bare.distances > 1 ? rank : rank + 1,
                                      bare.distances, chain, visits, switches));
  }
  const auto whole = [](const Candidate& candidate) { return std::optional{candidate.roomy}; };
  if (Lumping all = with_features(bare, candidates, most, whole); all.left_out.empty()) return all;
  return with_features(
      without_unseen_depth(bare, distance, visits), candidates, std::max(most, 8 * bare.size),
      [&](const Candidate& candidate) { return narrow_feature(candidate, chain); });
}

}  // namespace zerovar::detail
