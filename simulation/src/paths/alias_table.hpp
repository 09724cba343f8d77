// Draws one of n outcomes in constant time (Vose 1991): pick a slot evenly, then keep it or take
// its alias.
#pragma once

#include <cstdint>
#include <vector>

namespace zerovar::detail {

struct AliasSlot {
  std::uint64_t threshold;  // Random bits from here on lead to the alias.
  std::uint32_t alias;
};

/// A slot for each weight. The weights are positive.
std::vector<AliasSlot> alias_table(std::vector<double> weights);

}  // namespace zerovar::detail
