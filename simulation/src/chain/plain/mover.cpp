#include "chain/plain/mover.hpp"

#include <algorithm>
#include <cstring>

#include "chain/chain_faults.hpp"

namespace zerovar::detail {
namespace {

/// There is at least one, since the move has a weight.
inline std::size_t pick(std::span<const MovePart::Enabled> branches, Draws& draws) {
  if (branches.size() == 1) return branches.front().branch;
  const auto weight = [&](std::size_t i) { return branches[i].weight; };
  double total = 0;
  for (const MovePart::Enabled& each : branches) total += each.weight;
  return branches[choose(branches.size(), weight, draws.next()[0] * total)].branch;
}

template <class Value>
bool is_uniform(const Lanes<Value>& lanes, std::size_t count) {
  return std::memcmp(&lanes[0], &lanes[1], (count - 1) * sizeof(Value)) == 0;
}

}  // namespace

Mover::Mover(StateBlock& block) : block_(&block), shifts_(make_shift_table(block.compiled())) {
  for (const Move& move : block.compiled().moves)
    taken_.resize(std::max(taken_.size(), move.parts.size()));
}

void Mover::move(const Lanes<std::int32_t>& moves, std::size_t count, std::span<Draws> draws) {
  const std::vector<Move>& all = block_->compiled().moves;
  if (!taken_.empty() && count > 1 && moves[0] != kNoMove && is_uniform(moves, count) &&
      move_together(all[moves[0]], count))
    return;
  if (!shifts_ || !apply_shifts(*shifts_, moves, count, block_->registers())) {
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (moves[lane] != kNoMove) move_one(lane, all[moves[lane]], draws[lane]);
    }
    return;
  }
  if (shifts_->is_left_out.empty()) return;
  std::uint64_t rest = 0;
  for (std::size_t lane = 0; lane < count; ++lane)
    rest |= std::uint64_t{shifts_->is_left_out[moves[lane] + 1]} << lane;
  for_each_lane(rest, [&](std::size_t lane) { move_one(lane, all[moves[lane]], draws[lane]); });
}

bool Mover::move_together(const Move& move, std::size_t count) {
  if (move.parts.empty() || !move.is_safe) return false;
  const auto registers = block_->registers();
  const std::span<const CompiledBranch*> taken{taken_.data(), move.parts.size()};
  for (std::size_t i = 0; i < taken.size(); ++i) {
    const MovePart& part = move.parts[i];
    if (!part.key || !is_uniform(registers[*part.key], count)) return false;
    const auto enabled = block_->enabled(part, 0);
    if (enabled.size() != 1) return false;
    taken[i] = &part.branches[enabled.front().branch];
  }
  const auto make = [&](const CompiledBranch& branch) {
    // A copy, which no store can change, lets the loop be vectorised.
    for (const Write write : branch.writes) {
      for (std::size_t lane = 0; lane < count; ++lane)
        registers[write.variable][lane] = write.value(registers, lane);
    }
  };
  make(move);
  for (const CompiledBranch* branch : taken) make(*branch);
  return true;
}

inline void Mover::move_one(std::size_t lane, const Move& move, Draws& draws) {
  const std::span<const CompiledBranch*> taken{taken_.data(), move.parts.size()};
  for (std::size_t i = 0; i < taken.size(); ++i)
    taken[i] = &move.parts[i].branches[pick(block_->enabled(move.parts[i], lane), draws)];
  // Before any write, so that an error shows the state that the move left.
  if (!move.is_safe) {
    check(move, lane);
    for (const CompiledBranch* branch : taken) check(*branch, lane);
  }
  const auto registers = block_->registers();
  const auto make = [&](const CompiledBranch& branch) {
    for (const Write& write : branch.writes)
      registers[write.variable][lane] = write.value(registers, lane);
  };
  make(move);
  for (const CompiledBranch* branch : taken) make(*branch);
}

inline void Mover::check(const CompiledBranch& branch, std::size_t lane) const {
  const Chain& chain = *block_->compiled().chain;
  for (const Write& write : branch.writes) {
    if (!write.is_safe &&
        !chain.variables[write.variable].admits(write.value(block_->registers(), lane)))
      throw explain_fault(chain, block_->values(lane));
  }
}

}  // namespace zerovar::detail
