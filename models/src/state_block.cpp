#include "state_block.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "chain_faults.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostSuccessors = std::size_t{1} << 20U;

}  // namespace

StateBlock::StateBlock(const CompiledChain& compiled)
    : compiled_(&compiled), registers_(make_registers(compiled.program)) {
  successors_.words = compiled.codec.words();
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
    total += registers_[move.weight][lane];
    least = std::min(least, registers_[move.weight][lane]);
  }
  if (least < 0 || !std::isfinite(total) || registers_[compiled_->fault][lane] != 0) {
    throw explain_fault(*compiled_->chain, values(lane));
  }
  return total;
}

bool StateBlock::is_absorbing(std::size_t lane) const {
  const auto changes = [&](const CompiledBranch& branch) {
    return registers_[branch.weight][lane] != 0 &&
           std::ranges::any_of(branch.writes, [&](const Write& write) {
             return registers_[write.source][lane] + write.offset !=
                    registers_[write.variable][lane];
           });
  };
  return std::ranges::none_of(compiled_->moves, [&](const Move& move) {
    const auto part_changes = [&](const auto& part) { return std::ranges::any_of(part, changes); };
    return registers_[move.weight][lane] != 0 &&
           (changes(move) || std::ranges::any_of(move.parts, part_changes));
  });
}

const Successors& StateBlock::successors(std::size_t lane, PackedState state) {
  Successors& next = successors_;
  next.rates.clear();
  next.states.clear();
  next.total = total_weight(lane);
  for (const Move& move : compiled_->moves) {
    if (registers_[move.weight][lane] != 0) add_jumps(move, lane, state);
  }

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
  successors_.rates.push_back(registers_[move.weight][lane]);
  for (const Word word : state) successors_.states.push_back(word);
  write(move.writes, first, lane);
  for (const auto& part : move.parts) branch_out(part, first, lane);
}

/// Replaces each jump from `first` on by one for every enabled branch of `part`.
void StateBlock::branch_out(std::span<const CompiledBranch> part, std::size_t first,
                            std::size_t lane) {
  auto& [rates, states, words, total, is_deadlock] = successors_;
  const std::size_t last = rates.size();
  double part_weight = 0;
  for (const CompiledBranch& branch : part) part_weight += registers_[branch.weight][lane];

  for (const CompiledBranch& branch : part) {
    const double weight = registers_[branch.weight][lane];
    if (weight == 0) continue;
    if (rates.size() > kMostSuccessors) {
      throw TooManySuccessors{
          fmt::format("state {} has over {} successors, which only the plain method can cope with",
                      describe_state(*compiled_->chain, values(lane)), kMostSuccessors)};
    }
    for (std::size_t jump = first; jump < last; ++jump) {
      rates.push_back(rates[jump] * (weight / part_weight));
      for (std::size_t word = 0; word < words; ++word)
        states.push_back(states[jump * words + word]);
      write(branch.writes, rates.size() - 1, lane);
    }
  }
  const auto erase = [&](auto& items, std::size_t each) {
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(first * each),
                items.begin() + static_cast<std::ptrdiff_t>(last * each));
  };
  erase(rates, 1);
  erase(states, words);
}

void StateBlock::write(std::span<const Write> writes, std::size_t jump, std::size_t lane) {
  const Chain& chain = *compiled_->chain;
  const std::span<Word> state{&successors_.states[jump * successors_.words], successors_.words};
  for (const auto& [variable, source, offset] : writes) {
    const double value = registers_[source][lane] + offset;
    if (!chain.variables[variable].admits(value)) throw explain_fault(chain, values(lane));
    compiled_->codec.set(state, variable, value);
  }
}

}  // namespace zerovar::detail
