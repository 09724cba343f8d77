#include "chain/plain/mover.hpp"

#include "chain/chain_faults.hpp"

namespace zerovar::detail {

void Mover::move(const Lanes<std::int32_t>& moves, std::size_t count, std::span<Draws> draws) {
  const std::vector<Move>& all = block_->compiled().moves;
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

void Mover::move_one(std::size_t lane, const Move& move, Draws& draws) {
  const Chain& chain = *block_->compiled().chain;
  const auto registers = block_->registers();
  const auto value_of = [&](const Write& write) {
    return registers[write.source][lane] + write.offset;
  };
  const auto check = [&](const CompiledBranch& branch) {
    for (const Write& write : branch.writes) {
      if (!write.is_safe && !chain.variables[write.variable].admits(value_of(write))) {
        throw explain_fault(chain, block_->values(lane));
      }
    }
  };
  const auto make = [&](const CompiledBranch& branch) {
    for (const Write& write : branch.writes) registers[write.variable][lane] = value_of(write);
  };

  check(move);
  taken_.clear();
  for (const auto& part : move.parts) {
    const auto weight = [&](std::size_t i) { return block_->weight(part[i], lane); };
    double total = 0;
    for (std::size_t i = 0; i < part.size(); ++i) total += weight(i);
    taken_.push_back(&part[choose(part.size(), weight, draws.next()[0] * total)]);
    check(*taken_.back());
  }
  // Only now, so that an error above shows the state that the move left.
  make(move);
  for (const CompiledBranch* branch : taken_) make(*branch);
}

}  // namespace zerovar::detail
