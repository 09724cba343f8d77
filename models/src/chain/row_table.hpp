#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "chain/state_index.hpp"

namespace zerovar::detail {

/// The jumps from one state.
struct Row {
  std::span<const StateId> targets;
  std::span<const double> rates;
  double total;
};

/// Numbered states, and the jumps from those that have been expanded, which may be in any order.
class RowTable {
 public:
  explicit RowTable(std::size_t size = 0) : extents_(size) {}

  [[nodiscard]] std::size_t size() const { return extents_.size(); }
  [[nodiscard]] std::size_t jumps() const { return targets_.size(); }
  [[nodiscard]] bool is_expanded(StateId state) const { return extents_[state].count > 0; }

  /// Empty unless the state is expanded.
  [[nodiscard]] Row row(StateId state) const {
    const auto [first, count, total] = extents_[state];
    return {std::span{targets_}.subspan(first, count), std::span{rates_}.subspan(first, count),
            total};
  }

  /// No target may be listed twice.
  void expand(StateId state, const Row& row) {
    extents_[state] = {static_cast<std::uint32_t>(targets_.size()),
                       static_cast<std::uint32_t>(row.targets.size()), row.total};
    targets_.insert(targets_.end(), row.targets.begin(), row.targets.end());
    rates_.insert(rates_.end(), row.rates.begin(), row.rates.end());
  }

 protected:
  void resize(std::size_t size) { extents_.resize(size); }

 private:
  struct Extent {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    double total = 0;
  };

  std::vector<Extent> extents_;
  std::vector<StateId> targets_;
  std::vector<double> rates_;
};

}  // namespace zerovar::detail
