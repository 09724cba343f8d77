#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "paths/random.hpp"
#include "state_block.hpp"

namespace zerovar::detail {

/// Makes moves in place, on the states of an evaluated block.
class Mover {
 public:
  explicit Mover(StateBlock& block);

  /// Makes `moves[lane]` in each lane whose bit is set. `draws[lane]` choose the branches of a
  /// synchronised move. Throws InputError if a variable leaves its range.
  void move(std::uint64_t lanes, std::span<const std::int32_t> moves, std::span<Draws> draws);

 private:
  /// A Write with everything at hand.
  struct ReadyWrite {
    double* variable;
    const double* source;
    double offset;
    double lowest;
    double highest;
  };

  [[nodiscard]] ReadyWrite ready(const Write& write) const;
  template <std::size_t Width>
  void move_padded(std::uint64_t lanes, std::span<const std::int32_t> moves);
  void move_one(std::size_t lane, const Move& move, Draws& draws);
  [[noreturn]] void fail(std::size_t lane) const;

  StateBlock* block_;
  /// If every move is a few writes: those of each, padded to the same number with writes that do
  /// nothing, so that the loop over them has no branch to mispredict.
  std::vector<ReadyWrite> padded_;
  std::size_t width_ = 0;
  std::vector<Lanes<double>> unused_;
  std::vector<const Write*> pending_;
};

}  // namespace zerovar::detail
