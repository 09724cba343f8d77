#include "paths/alias_table.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <vector>

namespace zerovar::detail {
namespace {

TEST(AliasTable, GivesEachOutcomeItsShare) {
  const std::vector<std::vector<double>> cases{
      {3}, {1, 1, 1}, {1e-12, 1}, {5, 0.1, 0.1, 3, 0.2, 3, 9}, {0.1, 0.1, 2.5, 2.5, 2.5, 0.1}};
  for (const std::vector<double>& weights : cases) {
    const std::vector<AliasSlot> slots = alias_table(weights);
    ASSERT_EQ(slots.size(), weights.size());
    std::vector<double> shares(slots.size());
    for (std::size_t i = 0; i < slots.size(); ++i) {
      const double kept = static_cast<double>(slots[i].threshold) * 0x1p-64;
      shares[i] += kept / static_cast<double>(slots.size());
      shares.at(slots[i].alias) += (1 - kept) / static_cast<double>(slots.size());
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (std::size_t i = 0; i < slots.size(); ++i)
      EXPECT_NEAR(shares[i] * total / weights[i], 1, 1e-6);
  }
}

}  // namespace
}  // namespace zerovar::detail
