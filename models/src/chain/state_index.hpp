#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "chain/state_codec.hpp"

namespace zerovar::detail {

using StateId = std::uint32_t;
inline constexpr StateId kNoState = std::numeric_limits<StateId>::max();

/// Numbers packed states in the order in which they are first inserted.
class StateIndex {
 public:
  explicit StateIndex(std::size_t words) : words_(words), slots_(16, kNoState) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] PackedState operator[](StateId id) const { return {&states_[id * words_], words_}; }

  /// The state's number, or kNoState.
  [[nodiscard]] StateId find(PackedState state) const { return slots_[slot_of(state)]; }

  /// The state's number, new if need be. Invalidates the states returned by operator[].
  StateId insert(PackedState state);

 private:
  /// The slot that holds the state, or the empty one where it belongs.
  [[nodiscard]] std::size_t slot_of(PackedState state) const;

  std::size_t words_;
  std::size_t size_ = 0;
  std::vector<Word> states_;
  std::vector<StateId> slots_;  // Open addressing; a power of two long, and at most half full.
};

}  // namespace zerovar::detail
