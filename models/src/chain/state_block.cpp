#include "chain/state_block.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "chain/chain_faults.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostSuccessors = std::size_t{1} << 20U;

}  // namespace

StateBlock::StateBlock(const CompiledChain& compiled)
    : compiled_(&compiled),
      registers_(make_registers(compiled.program)),
      loaded_(kLanes * compiled.codec.words()),
      enabled_(compiled.moves.size()) {
  successors_.words = compiled.codec.words();
  for (std::size_t i = 0; i < compiled.codec.variables(); ++i) {
    registers_[i].fill(compiled.codec.get(loaded_, i));
  }
}

void StateBlock::reload(std::size_t lane, PackedState state) {
  const StateCodec& codec = compiled_->codec;
  const std::span<Word> loaded{&loaded_[lane * state.size()], state.size()};
  codec.for_each_difference(loaded, state,
                            [&](std::size_t i) { registers_[i][lane] = codec.get(state, i); });
  copy_state(state, loaded);
}

void StateBlock::load(std::size_t lane, PackedState state) {
  const StateCodec& codec = compiled_->codec;
  for (std::size_t i = 0; i < codec.variables(); ++i) registers_[i][lane] = codec.get(state, i);
}

std::vector<double> StateBlock::values(std::size_t lane) const {
  std::vector<double> state(compiled_->codec.variables());
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = registers_[i][lane];
  return state;
}

double StateBlock::total_weight(std::size_t lane) const {
  double total = 0;
  double least = 0;
  for (const Move& move : compiled_->moves) {
    total += weight(move, lane);
    least = std::min(least, weight(move, lane));
  }
  check_weights(lane, total, least);
  return total;
}

void StateBlock::check_weights(std::size_t lane, double total, double least) const {
  if (least < 0 || !std::isfinite(total) || registers_[compiled_->fault][lane] != 0) {
    throw explain_fault(*compiled_->chain, values(lane));
  }
}

std::span<const MovePart::Enabled> StateBlock::list_enabled(const MovePart& part,
                                                            std::size_t lane) const {
  if (branches_.size() < part.branches.size()) branches_.resize(part.branches.size());
  // Without a branch, since which are enabled is hard to predict.
  std::size_t count = 0;
  for (std::size_t i = 0; i < part.branches.size(); ++i) {
    branches_[count] = {i, weight(part.branches[i], lane)};
    count += branches_[count].weight != 0 ? 1 : 0;
  }
  return std::span{branches_}.first(count);
}

bool StateBlock::is_absorbing(std::size_t lane) const {
  const auto changes = [&](const CompiledBranch& branch) {
    return std::ranges::any_of(branch.writes, [&](const Write& write) {
      return write.value(registers_, lane) != registers_[write.variable][lane];
    });
  };
  const auto part_changes = [&](const MovePart& part) {
    return std::ranges::any_of(enabled(part, lane), [&](const MovePart::Enabled& each) {
      return changes(part.branches[each.branch]);
    });
  };
  return std::ranges::none_of(compiled_->moves, [&](const Move& move) {
    return weight(move, lane) != 0 &&
           (changes(move) || std::ranges::any_of(move.parts, part_changes));
  });
}

const Successors& StateBlock::successors(std::size_t lane, PackedState state) {
  Successors& next = successors_;
  next.rates.clear();
  next.states.clear();
  // Without a branch, since which moves are enabled is hard to predict.
  std::size_t count = 0;
  for (const Move& move : compiled_->moves) {
    enabled_[count] = &move;
    count += registers_[move.weight][lane] != 0 ? 1 : 0;
  }
  const auto enabled = std::span{enabled_}.first(count);
  double least = 0;
  next.total = 0;
  for (const Move* move : enabled) {
    next.total += weight(*move, lane);
    least = std::min(least, weight(*move, lane));
  }
  check_weights(lane, next.total, least);
  for (const Move* move : enabled) add_jumps(*move, lane, state);

  next.is_deadlock = next.rates.empty();
  if (next.is_deadlock) {
    next.rates.push_back(next.total = 1);
    next.states.assign(state.begin(), state.end());
  } else if (compiled_->chain->time == Time::discrete) {
    for (double& rate : next.rates) rate /= next.total;
    next.total = 1;
  }
  return next;
}

void StateBlock::add_jumps(const Move& move, std::size_t lane, PackedState state) {
  const std::size_t first = successors_.size();
  successors_.rates.push_back(weight(move, lane));
  for (const Word word : state) successors_.states.push_back(word);
  write(move.writes, first, lane);
  for (const auto& part : move.parts) branch_out(part, first, lane);
}

/// Replaces each jump from `first` on by one for every enabled branch of `part`.
void StateBlock::branch_out(const MovePart& part, std::size_t first, std::size_t lane) {
  const std::span<const MovePart::Enabled> branches = enabled(part, lane);
  double part_weight = 0;
  for (const MovePart::Enabled& each : branches) part_weight += each.weight;
  auto& [rates, states, words, total, is_deadlock] = successors_;
  const std::size_t count = rates.size() - first;
  if (count * branches.size() > kMostSuccessors) {
    throw TooManySuccessors{
        fmt::format("state {} has over {} successors, which only the plain method can cope with",
                    describe_state(*compiled_->chain, values(lane)), kMostSuccessors)};
  }
  rates.resize(first + count * branches.size());
  states.resize(rates.size() * words);
  // The first branch comes last, because it overwrites the jumps that the others copy.
  for (std::size_t i = branches.size(); i-- > 0;) {
    const double share = branches[i].weight / part_weight;
    for (std::size_t jump = first; jump < first + count; ++jump) {
      const std::size_t copy = jump + i * count;
      rates[copy] = rates[jump] * share;
      copy_state(successors_.state(jump), {&states[copy * words], words});
      write(part.branches[branches[i].branch].writes, copy, lane);
    }
  }
}

void StateBlock::write(std::span<const Write> writes, std::size_t jump, std::size_t lane) {
  const Chain& chain = *compiled_->chain;
  const std::span<Word> state{&successors_.states[jump * successors_.words], successors_.words};
  for (const Write& write : writes) {
    const double value = write.value(registers_, lane);
    if (!chain.variables[write.variable].admits(value)) throw explain_fault(chain, values(lane));
    compiled_->codec.set(state, write.variable, value);
  }
}

}  // namespace zerovar::detail
