#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "state_index.hpp"

namespace zerovar::detail {

/// The jumps from one state.
struct Row {
  std::span<const StateId> targets;
  std::span<const double> rates;
  double total;
};

/// Some states of a chain, and the jumps from those that have been expanded. State 0 is the start.
/// A table only ever grows, so what was computed on a smaller version of it stays valid.
class StateTable {
 public:
  explicit StateTable(std::size_t words) : index_(words) {}

  [[nodiscard]] const StateIndex& states() const { return index_; }
  [[nodiscard]] std::size_t size() const { return index_.size(); }
  [[nodiscard]] std::size_t jumps() const { return targets_.size(); }
  [[nodiscard]] bool is_expanded(StateId state) const { return extents_[state].count > 0; }

  /// Empty unless the state is expanded.
  [[nodiscard]] Row row(StateId state) const {
    const auto [first, count, total] = extents_[state];
    return {std::span{targets_}.subspan(first, count), std::span{rates_}.subspan(first, count),
            total};
  }

  /// The first state expanded in which nothing can fire.
  [[nodiscard]] std::optional<StateId> first_deadlock() const { return first_deadlock_; }
  void note_deadlock(StateId state) { first_deadlock_ = first_deadlock_.value_or(state); }

  StateId insert(PackedState state) {
    const StateId id = index_.insert(state);
    extents_.resize(index_.size());
    return id;
  }

  void expand(StateId state, const Row& row) {
    extents_[state] = {static_cast<std::uint32_t>(targets_.size()),
                       static_cast<std::uint32_t>(row.targets.size()), row.total};
    targets_.insert(targets_.end(), row.targets.begin(), row.targets.end());
    rates_.insert(rates_.end(), row.rates.begin(), row.rates.end());
  }

 private:
  struct Extent {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    double total = 0;
  };

  StateIndex index_;
  std::vector<Extent> extents_;
  std::vector<StateId> targets_;
  std::vector<double> rates_;
  std::optional<StateId> first_deadlock_;
};

}  // namespace zerovar::detail
