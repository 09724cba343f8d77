// A path that splits becomes a family of copies, which run side by side. Its outcome is their sum,
// and does not depend on the order in which they finish.
#pragma once

#include <algorithm>
#include <cstddef>
#include <unordered_map>
#include <vector>

#include "paths/batch.hpp"

namespace zerovar::detail {

class Families {
 public:
  /// The path in `slot` has this many copies more.
  void add_copies(std::size_t slot, int count) { families_[slot].running += count; }

  /// Adds the reward of a copy that has ended to the outcome of its path, or keeps it for later.
  void finish(std::size_t slot, Number reward, Outcome& outcome) {
    const auto found = families_.empty() ? families_.end() : families_.find(slot);
    if (found == families_.end()) {
      outcome.reward = reward;
      outcome.is_finished = true;
      return;
    }
    Family& family = found->second;
    if (reward != 0) family.rewards.push_back(reward);
    if (--family.running > 0) return;
    std::ranges::sort(family.rewards, [](Number a, Number b) { return a < b; });
    for (const Number part : family.rewards) outcome.reward += part;
    outcome.is_finished = true;
    families_.erase(found);
  }

 private:
  struct Family {
    int running = 1;
    std::vector<Number> rewards{};
  };

  std::unordered_map<std::size_t, Family> families_;  // By slot.
};

}  // namespace zerovar::detail
