#include "paths/alias_table.hpp"

#include <limits>
#include <numeric>

namespace zerovar::detail {

std::vector<AliasSlot> alias_table(std::vector<double> weights) {
  const auto count = static_cast<std::uint32_t>(weights.size());
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<AliasSlot> slots(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    weights[i] = weights[i] / total * count;
    slots[i] = {std::numeric_limits<std::uint64_t>::max(), i};
  }

  // Each slot has the size 1. One whose weight is less gives the rest of it to a larger one.
  const auto next_where = [&](bool is_small, std::uint32_t from) {
    while (from < count && (weights[from] < 1) != is_small) ++from;
    return from;
  };
  std::uint32_t scanned = next_where(true, 0);
  for (std::uint32_t small = scanned, large = next_where(false, 0);
       small < count && large < count;) {
    slots[small] = {static_cast<std::uint64_t>(weights[small] * 0x1p64), large};
    weights[large] -= 1 - weights[small];
    const std::uint32_t giver = large;
    if (weights[giver] < 1) large = next_where(false, large + 1);
    small = weights[giver] < 1 && giver < scanned ? giver : scanned = next_where(true, scanned + 1);
  }
  return slots;
}

}  // namespace zerovar::detail
