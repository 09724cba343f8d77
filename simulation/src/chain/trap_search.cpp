#include "chain/trap_search.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "chain/state_index.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {
namespace {

/// Every state that can be reached from state 0.
struct Closure {
  Range running{0, 0};
  bool may_fade = false;                         // Whether a discount lowers the weight anywhere.
  std::vector<std::vector<StateId>> sources{1};  // Of the jumps into each state.

  [[nodiscard]] bool all_lead_back() const {
    std::vector<bool> leads_back(sources.size());
    std::vector<StateId> open{0};
    while (!open.empty()) {
      const StateId state = open.back();
      open.pop_back();
      if (leads_back[state]) continue;
      leads_back[state] = true;
      open.insert(open.end(), sources[state].begin(), sources[state].end());
    }
    return std::ranges::count(leads_back, false) == 0;
  }
};

/// Nothing if a path could end in one of them, or there are too many.
std::optional<Closure> explore(const Experiment& experiment, PackedState from,
                               std::size_t most_states) {
  StateBlock block{experiment.compiled()};
  StateIndex states{from.size()};
  states.insert(from);
  Closure closure;
  for (StateId first = 0; first < states.size();) {
    const std::size_t count = std::min(kLanes, states.size() - first);
    for (StateId lane = 0; lane < count; ++lane) {
      experiment.load(block, lane, states[first + lane], experiment.phases().size() - 1);
    }
    block.evaluate(count);
    for (std::size_t lane = 0; lane < count; ++lane, ++first) {
      if (block.observed(Experiment::until, lane) != 0) return std::nullopt;
      const double running = experiment.reward(block, Experiment::running, lane);
      closure.running = hull(closure.running, {running, running});
      closure.may_fade = closure.may_fade || experiment.discount(block, lane).growth() < 0;
      const Successors& next = block.successors(lane, states[first]);
      for (std::size_t i = 0; i < next.size(); ++i) {
        const StateId target = states.insert(next.state(i));
        if (states.size() > most_states) return std::nullopt;
        closure.sources.resize(states.size());
        closure.sources[target].push_back(first);
      }
    }
  }
  return closure;
}

std::optional<double> value_of(const Closure& closure, double never_ending) {
  if (closure.running.width() == 0 || std::isinf(never_ending)) return never_ending;
  // Rewards in states that the path may leave for good are finite. A later check will see past
  // them.
  if (closure.may_fade || !closure.all_lead_back()) return std::nullopt;
  if (closure.running.low == 0) return kInfinity;
  return closure.running.high == 0 ? std::optional{-kInfinity} : std::nullopt;
}

}  // namespace

double value_if_absorbed(const Experiment& experiment, const StateBlock& block, std::size_t lane) {
  const double running = experiment.reward(block, Experiment::running, lane);
  const double never_ending = experiment.measure().never_ending;
  if (running == 0 || std::isinf(never_ending)) return never_ending;
  return running * experiment.discount(block, lane).summed_over(kInfinity);
}

double value_if_unbounded(const Experiment& experiment, const StateBlock& block, std::size_t lane) {
  if (block.is_absorbing(lane)) return value_if_absorbed(experiment, block, lane);
  throw explain_discount(experiment.problem().data(), block.values(lane),
                         experiment.discount(block, lane));
}

std::optional<double> value_if_trapped(const Experiment& experiment, const StateBlock& block,
                                       std::size_t lane, double steps) {
  if (block.is_absorbing(lane)) return value_if_absorbed(experiment, block, lane);
  constexpr double kStepsPerState = 128;
  constexpr double kMostStates = 1e5;
  const auto most_states = static_cast<std::size_t>(std::min(steps / kStepsPerState, kMostStates));
  if (most_states < 4) return std::nullopt;
  try {
    const auto from = experiment.compiled().codec.pack(block.values(lane));
    const auto closure = explore(experiment, from, most_states);
    return closure ? value_of(*closure, experiment.measure().never_ending) : std::nullopt;
  } catch (const TooManySuccessors&) {
    return std::nullopt;
  }
}

}  // namespace zerovar::detail
