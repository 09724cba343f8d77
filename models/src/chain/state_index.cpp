#include "chain/state_index.hpp"

namespace zerovar::detail {
namespace {

Word hash(PackedState state) {
  constexpr Word kGoldenRatio = 0x9E3779B97F4A7C15;
  Word mixed = 0;
  for (const Word word : state) {
    mixed = (mixed ^ word) * kGoldenRatio;
    mixed ^= mixed >> 32U;
  }
  return (mixed * kGoldenRatio) >> 30U;
}

/// Faster than a call to memcmp, for the word or two that most states take.
bool same(PackedState left, PackedState right) {
  Word difference = 0;
  for (std::size_t i = 0; i < left.size(); ++i) difference |= left[i] ^ right[i];
  return difference == 0;
}

}  // namespace

std::size_t StateIndex::slot_of(PackedState state) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash(state) & mask;
  while (slots_[slot] != kNoState && !same((*this)[slots_[slot]], state)) slot = (slot + 1) & mask;
  return slot;
}

StateId StateIndex::insert(PackedState state) {
  const std::size_t slot = slot_of(state);
  if (slots_[slot] != kNoState) return slots_[slot];

  const auto id = static_cast<StateId>(size_++);
  states_.insert(states_.end(), state.begin(), state.end());
  slots_[slot] = id;
  if (2 * size_ > slots_.size()) {
    slots_.assign(2 * slots_.size(), kNoState);
    for (StateId old = 0; old < size_; ++old) slots_[slot_of((*this)[old])] = old;
  }
  return id;
}

}  // namespace zerovar::detail
