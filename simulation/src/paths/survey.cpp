#include "paths/survey.hpp"

#include <algorithm>
#include <array>

#include "paths/mover.hpp"
#include "paths/plain_step.hpp"
#include "problem_data.hpp"
#include "state_index.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kPaths = 32;
constexpr std::size_t kSteps = 512;

/// The states of each path. The start is state 0.
using Trails = std::array<std::array<StateId, kSteps>, kPaths>;

std::optional<StateId> find_home(const Trails& trails, std::size_t states) {
  const auto late = [](const auto& trail) { return std::span{trail}.last(kSteps / 2); };
  std::vector<std::size_t> visits(states);
  for (const auto& trail : trails) {
    for (const StateId state : late(trail)) ++visits[state];
  }
  const auto home = static_cast<StateId>(std::ranges::max_element(visits) - visits.begin());
  const auto comes_back = [&](const auto& trail) {
    return std::ranges::count(late(trail), home) > 0;
  };
  const auto goes_on_to_start = [&](const auto& trail) {
    return std::find(std::ranges::find(trail, home), trail.end(), 0) != trail.end();
  };
  const bool recurs =
      std::ranges::all_of(trails, comes_back) && std::ranges::any_of(trails, goes_on_to_start);
  return recurs ? std::optional{home} : std::nullopt;
}

}  // namespace

Survey survey(const Problem& problem, Stream stream) {
  const CompiledChain compiled = compile(problem.data().chain, {});
  const std::vector<Word> start = compiled.codec.pack(start_state(*compiled.chain));
  StateBlock block{compiled};
  Mover mover{block};
  std::array<Draws, kPaths> draws;
  for (std::size_t lane = 0; lane < kPaths; ++lane) {
    block.load(lane, start);
    draws[lane] = {stream, Purpose::step, lane};
  }

  StateIndex states{start.size()};
  Trails trails{};
  Lanes<std::int32_t> moves{};
  double time = 0;
  double timed_steps = 0;
  for (std::size_t step = 0; step < kSteps; ++step) {
    block.evaluate(kPaths);
    moves.fill(kNoMove);
    for (std::size_t lane = 0; lane < kPaths; ++lane) {
      trails[lane][step] = states.insert(compiled.codec.pack(block.values(lane)));
      const double total = block.total_weight(lane);
      if (total <= kSmallestTotal) continue;
      const auto weight = [&](std::size_t i) { return block.weight(compiled.moves[i], lane); };
      moves[lane] = static_cast<std::int32_t>(
          choose(compiled.moves.size(), weight, draws[lane].next()[0] * total));
      time += 1 / total;
      timed_steps += 1;
    }
    mover.move(moves, kPaths, draws);
  }

  Survey found{.work = static_cast<double>(kPaths * kSteps * (150 + 3 * compiled.moves.size()))};
  if (compiled.chain->time == Time::continuous && time > 0) found.holding = time / timed_steps;
  if (const auto home = find_home(trails, states.size()))
    found.home = compiled.codec.unpack(states[*home]);
  return found;
}

}  // namespace zerovar::detail
