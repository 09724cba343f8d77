#pragma once

#include <cstddef>
#include <optional>

#include "chain/row_table.hpp"
#include "chain/state_index.hpp"

namespace zerovar::detail {

/// Some states of a chain, and the jumps from those that have been expanded. State 0 is the start.
/// A table only ever grows, so what was computed on a smaller version of it stays valid.
class StateTable : public RowTable {
 public:
  explicit StateTable(std::size_t words) : index_(words) {}

  [[nodiscard]] const StateIndex& states() const { return index_; }

  /// The first state expanded in which nothing can fire.
  [[nodiscard]] std::optional<StateId> first_deadlock() const { return first_deadlock_; }
  void note_deadlock(StateId state) { first_deadlock_ = first_deadlock_.value_or(state); }

  StateId insert(PackedState state) {
    const StateId id = index_.insert(state);
    resize(index_.size());
    return id;
  }

 private:
  StateIndex index_;
  std::optional<StateId> first_deadlock_;
};

}  // namespace zerovar::detail
