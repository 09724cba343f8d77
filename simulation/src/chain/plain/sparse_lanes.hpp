// Evaluates the first lanes of a block by what has changed in each, and keeps the weights of its
// moves in a binary tree of sums. A step then costs the logarithm of the model's size. Each sum is
// formed anew from its two parts, so it depends on the state alone, and no error builds up.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "chain/plain/sparse_chain.hpp"
#include "chain/state_block.hpp"

namespace zerovar::detail {

/// More would only crowd the cache.
inline constexpr std::size_t kSparseLanes = 4;

class SparseLanes {
 public:
  SparseLanes(const SparseChain& sparse, StateBlock& block);

  /// For a lane whose state has changed other than by a move.
  void note_placed(std::size_t lane) { lanes_[lane].is_placed = true; }
  /// As StateBlock::evaluate(), once `moves` have been made.
  void evaluate(const Lanes<std::int32_t>& moves, std::size_t count);
  /// Turns each uniform number into the move that it chooses, and gives the summed weights, which
  /// are NaN if one is negative.
  void choose(Lanes<double>& choices, Lanes<double>& totals) const;

 private:
  struct Lane {
    std::vector<double> values;
    std::vector<double> sums;  // Node i is the sum of nodes 2i and 2i + 1; the leaves are moves.
    bool is_placed = true;
  };

  void publish(std::size_t lane, ValueId id);

  const SparseChain* sparse_;
  StateBlock* block_;
  std::size_t leaves_;
  std::vector<double> scales_;  // Of the moves.
  GraphUpdate update_;
  std::array<Lane, kSparseLanes> lanes_;
};

}  // namespace zerovar::detail
