#include <algorithm>
#include <array>
#include <cmath>

#include "chain/chain_kind.hpp"
#include "chain/plain/mover.hpp"
#include "chain/plain/plain_step.hpp"
#include "chain/recurrence.hpp"
#include "chain/second_well.hpp"
#include "chain/state_index.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kPaths = 32;
constexpr std::size_t kSteps = 512;
constexpr double kLateSteps = 0.5 * kPaths * kSteps;  // In the second halves of all the paths.

/// The states of each path.
using Trail = std::array<StateId, kSteps>;
using Trails = std::vector<Trail>;

std::span<const StateId> second_half(const Trail& trail) {
  return std::span{trail}.last(kSteps / 2);
}

class Surveyor {
 public:
  Surveyor(const Problem& problem, Stream stream)
      : compiled_(compile(problem.data().chain, {})),
        block_(compiled_),
        mover_(block_),
        states_(compiled_.codec.words()),
        chances_(compiled_.moves.size()) {
    states_.insert(compiled_.codec.pack(start_state(*compiled_.chain)));
    for (std::size_t lane = 0; lane < kPaths; ++lane) draws_[lane] = {stream, Purpose::step, lane};
  }

  Survey run() {
    const Trails trails = walk(std::vector<StateId>(kPaths, 0), {});
    Survey found;
    if (compiled_.chain->time == Time::continuous && time_ > 0) found.holding = time_ / jumps_;
    if (const auto home = find_home(trails)) found.home = compiled_.codec.unpack(states_[*home]);
    note_one_way_variables(trails);
    try_rare_moves();
    const SlowChange crossing =
        find_second_well(*compiled_.chain, some_ends(trails), found.holding);
    found.slowest = std::ranges::max(slowest_, crossing, {}, &SlowChange::steps);
    found.is_irreducible = is_proved_irreducible(*compiled_.chain);
    found.work = steps_ * static_cast<double>(150 + 3 * compiled_.moves.size());
    return found;
  }

 private:
  /// How often a move was expected to be made, and the last state in which it could have been.
  struct Chance {
    double expected = 0;
    StateId state = kNoState;
  };

  [[nodiscard]] double value(StateId state, std::size_t variable) const {
    return compiled_.codec.get(states_[state], variable);
  }

  /// If `first_moves` are given, the paths begin with them.
  Trails walk(std::span<const StateId> starts, std::span<const std::int32_t> first_moves) {
    Trails trails(starts.size());
    for (std::size_t lane = 0; lane < starts.size(); ++lane)
      block_.load(lane, states_[starts[lane]]);
    Lanes<std::int32_t> moves{};
    moves.fill(kNoMove);
    for (std::size_t step = 0; step < kSteps; ++step) {
      // A move that is seldom made only because the start is soon left behind is not rare.
      if (step == kSteps / 2) std::ranges::fill(chances_, Chance{});
      block_.evaluate(starts.size());
      for (std::size_t lane = 0; lane < starts.size(); ++lane) {
        const StateId state = trails[lane][step] =
            states_.insert(compiled_.codec.pack(block_.values(lane)));
        moves[lane] =
            step == 0 && !first_moves.empty() ? first_moves[lane] : choose_move(lane, state);
      }
      mover_.move(moves, starts.size(), draws_);
    }
    steps_ += static_cast<double>(starts.size() * kSteps);
    return trails;
  }

  std::int32_t choose_move(std::size_t lane, StateId state) {
    const double total = block_.total_weight(lane);
    if (total <= kSmallestTotal) return kNoMove;
    const auto weight = [&](std::size_t i) { return block_.weight(compiled_.moves[i], lane); };
    for (std::size_t i = 0; i < chances_.size(); ++i) {
      if (weight(i) > 0) chances_[i] = {chances_[i].expected + weight(i) / total, state};
    }
    time_ += 1 / total;
    jumps_ += 1;
    return static_cast<std::int32_t>(
        choose(chances_.size(), weight, draws_[lane].next()[0] * total));
  }

  [[nodiscard]] std::optional<StateId> find_home(const Trails& trails) const {
    std::vector<std::size_t> visits(states_.size());
    for (const Trail& trail : trails) {
      for (const StateId state : second_half(trail)) ++visits[state];
    }
    const auto home = static_cast<StateId>(std::ranges::max_element(visits) - visits.begin());
    const auto comes_back = [&](const Trail& trail) {
      return std::ranges::count(second_half(trail), home) > 0;
    };
    const auto goes_on_to_start = [&](const Trail& trail) {
      return std::find(std::ranges::find(trail, home), trail.end(), 0) != trail.end();
    };
    const bool recurs =
        std::ranges::all_of(trails, comes_back) && std::ranges::any_of(trails, goes_on_to_start);
    return recurs ? std::optional{home} : std::nullopt;
  }

  [[nodiscard]] std::vector<std::vector<double>> some_ends(const Trails& trails) const {
    std::vector<std::vector<double>> ends;
    for (const Trail& trail : std::span{trails}.first(8))
      ends.push_back(compiled_.codec.unpack(states_[trail.back()]));
    return ends;
  }

  void note_slow(double steps, std::size_t variable) {
    if (steps > slowest_.steps) slowest_ = {steps, compiled_.chain->variables[variable].name};
  }

  /// A bounded variable that has only ever moved one way, and still does, has yet to cross its
  /// range.
  void note_one_way_variables(const Trails& trails) {
    for (std::size_t i = 0; i < compiled_.codec.variables(); ++i) {
      bool rises = false;
      bool falls = false;
      double late_change = 0;
      for (const Trail& trail : trails) {
        for (std::size_t step = 1; step < kSteps; ++step) {
          rises = rises || value(trail[step], i) > value(trail[step - 1], i);
          falls = falls || value(trail[step], i) < value(trail[step - 1], i);
        }
        late_change += std::abs(value(trail.back(), i) - value(second_half(trail).front(), i));
      }
      const Variable& variable = compiled_.chain->variables[i];
      if (rises == falls || late_change == 0 || variable.highest == kLargestInteger) continue;
      note_slow((variable.highest - variable.lowest) / late_change * kLateSteps, i);
    }
  }

  /// Makes each move that a path would seldom make, and watches whether the chain recovers.
  void try_rare_moves() {
    constexpr std::size_t kTrials = 8;
    constexpr std::size_t kMostMoves = 64;
    const std::vector<Chance> chances = chances_;
    std::vector<std::int32_t> rare;
    for (std::size_t i = 0; i < chances.size(); ++i) {
      if (chances[i].expected > 0 && chances[i].expected < 0.25 * kPaths)
        rare.push_back(static_cast<std::int32_t>(i));
    }
    std::ranges::stable_sort(rare, {}, [&](std::int32_t move) { return chances[move].expected; });
    rare.resize(std::min(rare.size(), kMostMoves));

    for (const std::int32_t move : rare) {
      const Trails trials =
          walk(std::vector(kTrials, chances[move].state), std::vector(kTrials, move));
      for (std::size_t i = 0; i < compiled_.codec.variables(); ++i) {
        const auto recovers = [&](const Trail& trail) {
          return std::any_of(trail.begin() + 1, trail.end(),
                             [&](StateId state) { return value(state, i) == value(trail[0], i); });
        };
        if (std::ranges::none_of(trials, recovers))
          note_slow(kLateSteps / chances[move].expected, i);
      }
    }
  }

  CompiledChain compiled_;
  StateBlock block_;
  Mover mover_;
  std::array<Draws, kPaths> draws_;
  StateIndex states_;  // The start is state 0.
  std::vector<Chance> chances_;
  double time_ = 0;
  double jumps_ = 0;
  double steps_ = 0;
  SlowChange slowest_;
};

}  // namespace

Survey ChainKind::survey(const Problem& problem, Run& run) const {
  return Surveyor{problem, run.new_stream()}.run();
}

}  // namespace zerovar::detail
