#include "paths/mover.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "chain_faults.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kWidestPadding = 6;

template <class Visit>
void for_each_bit(std::uint64_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

}  // namespace

Mover::Mover(StateBlock& block) : block_(&block), unused_(1) {
  const std::vector<Move>& moves = block.compiled().moves;
  std::size_t widest = 2;
  for (const Move& move : moves) {
    if (!move.parts.empty() || move.writes.size() > kWidestPadding) return;
    widest = std::max(widest, move.writes.size());
  }
  width_ = widest > 4 ? kWidestPadding : widest;
  for (const Move& move : moves) {
    for (const Write& write : move.writes) padded_.push_back(ready(write));
    padded_.insert(padded_.end(), width_ - move.writes.size(),
                   {unused_[0].data(), unused_[0].data(), 0, 0, 0});
  }
}

Mover::ReadyWrite Mover::ready(const Write& write) const {
  const Variable& variable = block_->compiled().chain->variables[write.variable];
  return {block_->registers()[write.variable].data(), block_->registers()[write.source].data(),
          write.offset, variable.lowest, variable.highest};
}

void Mover::move(std::uint64_t lanes, std::span<const std::int32_t> moves, std::span<Draws> draws) {
  // clang-format off
  switch (width_) {
    case 2:              move_padded<2>(lanes, moves); return;
    case 3:              move_padded<3>(lanes, moves); return;
    case 4:              move_padded<4>(lanes, moves); return;
    case kWidestPadding: move_padded<kWidestPadding>(lanes, moves); return;
    default:             break;
  }
  // clang-format on
  for_each_bit(lanes, [&](std::size_t lane) {
    move_one(lane, block_->compiled().moves[moves[lane]], draws[lane]);
  });
}

template <std::size_t Width>
void Mover::move_padded(std::uint64_t lanes, std::span<const std::int32_t> moves) {
  for_each_bit(lanes, [&, all = padded_.data()](std::size_t lane) {
    const ReadyWrite* writes = all + static_cast<std::size_t>(moves[lane]) * Width;
    std::array<double, Width> values{};
    for (std::size_t i = 0; i < Width; ++i) {
      values[i] = writes[i].source[lane] + writes[i].offset;
      if (!(values[i] >= writes[i].lowest && values[i] <= writes[i].highest)) fail(lane);
    }
    for (std::size_t i = 0; i < Width; ++i) writes[i].variable[lane] = values[i];
  });
}

void Mover::move_one(std::size_t lane, const Move& move, Draws& draws) {
  const auto registers = block_->registers();
  const auto value_of = [&](const Write& write) {
    return registers[write.source][lane] + write.offset;
  };
  const auto add = [&](const CompiledBranch& branch) {
    for (const Write& write : branch.writes) {
      if (!block_->compiled().chain->variables[write.variable].admits(value_of(write))) fail(lane);
      pending_.push_back(&write);
    }
  };
  pending_.clear();
  add(move);
  for (const auto& part : move.parts) {
    const auto weight = [&](std::size_t i) { return registers[part[i].weight][lane]; };
    double total = 0;
    for (std::size_t i = 0; i < part.size(); ++i) total += weight(i);
    add(part[choose(part.size(), weight, draws.next()[0] * total)]);
  }
  // Only now, so that an error above shows the state that the move left.
  for (const Write* write : pending_) registers[write->variable][lane] = value_of(*write);
}

void Mover::fail(std::size_t lane) const {
  throw explain_fault(*block_->compiled().chain, block_->values(lane));
}

}  // namespace zerovar::detail
