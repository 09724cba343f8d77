#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "chain/plain/shift_table.hpp"
#include "chain/state_block.hpp"
#include "paths/random.hpp"

namespace zerovar::detail {

/// Makes moves in place, on the states of an evaluated block.
class Mover {
 public:
  explicit Mover(StateBlock& block);

  /// Makes `moves[lane]` in the first `count` lanes, except where it is kNoMove, as it must be in
  /// the rest of their vector. `draws[lane]` choose the branches of a synchronised move. Throws
  /// InputError if a variable leaves its range.
  void move(const Lanes<std::int32_t>& moves, std::size_t count, std::span<Draws> draws);

 private:
  /// The paths of a protocol often keep in step. Returns false, with nothing done, unless all the
  /// lanes are sure to take the same branches.
  bool move_together(const Move& move, std::size_t count);
  void move_one(std::size_t lane, const Move& move, Draws& draws);
  void check(const CompiledBranch& branch, std::size_t lane) const;

  StateBlock* block_;
  std::optional<ShiftTable> shifts_;
  std::vector<const CompiledBranch*> taken_;  // By part.
};

}  // namespace zerovar::detail
