// A rate can change abruptly where paths seldom go: a repressor runs out, or a common shock
// strikes. That may be the likeliest way to a rare event, and no pilot path would show it.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "chain/jump_list.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {

class Switches {
 public:
  /// Of the jumps that change any of the `watched` variables.
  Switches(std::span<const Jump> jumps, const std::set<std::size_t>& watched);

  /// Moves `variable` from `usual` out to `reach`, in each of `states`. If that throws a switch in
  /// the rate of a jump that leaves it alone, returns `usual` extended to all the values that do.
  [[nodiscard]] std::optional<Range> find(std::size_t variable, Range usual, Range reach,
                                          std::span<const std::vector<double>> states) const;

 private:
  std::map<std::size_t, std::vector<Expression>> rates_;  // By a variable that they read.
};

}  // namespace zerovar::detail
