#include "aggregation/exploration.hpp"

#include <algorithm>
#include <cmath>

#include "chain/state_codec.hpp"
#include "chain/state_index.hpp"
#include "cycle.hpp"
#include "fit/fit_solver.hpp"

namespace zerovar::detail {
namespace {

/// The state of the most visits. Nothing if even that has few.
std::optional<std::vector<double>> commonest_state(const Visits& visits, const Chain& chain) {
  const StateCodec codec{chain.variables};
  StateIndex states{codec.words()};
  std::vector<std::size_t> counts(visits.size() + 1);
  for (std::size_t i = 0; i < visits.size(); ++i)
    ++counts[states.insert(codec.pack(visits.state(i)))];
  const auto most = std::ranges::max_element(counts);
  if (*most < 8) return std::nullopt;
  return codec.unpack(states[static_cast<StateId>(most - counts.begin())]);
}

/// Of a distance that is a sum. A push along the sum itself would hold a path where a short term is
/// zero, although the long ones need it to leave there.
Expression straight_line(const Expression& way) {
  std::vector<Expression> squares = flatten(way, Op::add);
  if (squares.size() == 1) return way;
  for (Expression& term : squares) term = term * term;
  return Expression::apply(Op::sqrt, {sum(squares)});
}

Number mean_stay(const Visits& visits) {
  Number mean = 0;
  for (const Visit& visit : visits.visits) {
    if (visit.kind == Visit::Kind::stay) mean += visit.weight / visits.size();
  }
  return mean;
}

void append_as_equals(Visits& visits, const Visits& more) {
  const Number own = mean_stay(visits);
  const Number scale = own > 0 ? own / mean_stay(more) / 4 : Number{1};
  for (Visit visit : more.visits) {
    visit.weight *= scale;
    visits.visits.push_back(visit);
  }
  visits.states.insert(visits.states.end(), more.states.begin(), more.states.end());
}

}  // namespace

Ground lay_ground(const ProblemData& problem, Pilot& pilot, Budget& budget) {
  constexpr std::size_t kTimeCells = 64;
  constexpr double kModestWork = 1e8;
  Ground ground{&problem, list_jumps(*problem.chain), grids_of(problem, kTimeCells)};
  if (const Total* total = problem.total()) {
    // Plain paths may be far too long, and then the pushed ones have to do.
    const auto visits =
        pilot.visit({.visits = 10'000, .work_per_visit = 200, .most_work = kModestWork});
    budget.spend(visits ? visits->work : kModestWork / 8);
    ground.plain = visits.value_or(Visits{.variables = problem.chain->variables.size()});
    ground.total = *total;
    return ground;
  }
  ground.plain = run_pilot(pilot, {.visits = 40'000, .work_per_visit = 200}, budget);
  ground.home = commonest_state(ground.plain, *problem.chain);
  if (!ground.home || !pilot.is_reached(*ground.home, kModestWork)) {
    budget.check_time();
    throw SolverFailure{
        "a long-run average needs a state to which paths soon return, and it found none"};
  }
  ground.total = cycle_from(*ground.home, lasting_phase(problem).running);
  return ground;
}

Exploration explore(const Ground& ground, const Expression& distance, Pilot& pilot,
                    Budget& budget) {
  const std::vector<double> start = ground.start();
  const Expression line = straight_line(distance);
  const double length = evaluate(line, start);
  if (!std::isfinite(length)) throw SolverFailure{"the distance to the reward is not finite"};
  Exploration found{ground.plain, 1000 + 20 * (length + 10) * static_cast<double>(start.size())};
  if (4 * found.visits.rewarded > found.visits.paths) return found;

  constexpr double kLargestPower = 650;  // Of e, that a double holds with room to spare.
  // u = exp(-steepness * distance), ever steeper until paths get there.
  std::optional<Visits> best;
  for (int attempt = 0; attempt < 6; ++attempt) {
    const double steepness =
        std::min(std::ldexp(0.5, attempt), 2 * kLargestPower / std::max(length, 1.0));
    const double lift = std::max(steepness * length - kLargestPower, 0.0);
    const Fit push{.steering = Expression::apply(Op::quick_exp, {lift - steepness * line}),
                   .grids = ground.grids,
                   .home = ground.home};
    const auto visits = static_cast<std::size_t>(std::clamp(200 * length, 2e3, 1e4));
    Visits pushed = run_pilot(
        pilot,
        {.visits = visits, .work_per_visit = 200, .guide = &push, .free_steps = found.longest_path},
        budget);
    if (!best || pushed.rewarded * best->paths >= best->rewarded * pushed.paths)
      best = std::move(pushed);
    if (2 * best->rewarded > best->paths) break;
    found.longest_path *= 1.5;
  }
  append_as_equals(found.visits, best.value());
  found.longest_path *= 4;
  return found;
}

}  // namespace zerovar::detail
