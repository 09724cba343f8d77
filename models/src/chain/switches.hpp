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
  /// In the flows of the `watched` variables. `jumps` must outlive it.
  Switches(std::span<const Jump> jumps, const std::set<std::size_t>& watched);

  /// Moves `variable` from `usual` out to `reach`, in each of `states`. If that throws a switch in
  /// the jumps that leave it alone, returns `usual` extended to all the values that do.
  [[nodiscard]] std::optional<Range> find(std::size_t variable, Range usual, Range reach,
                                          std::span<const std::vector<double>> states) const;

 private:
  [[nodiscard]] std::vector<Expression> flows_that_read(std::size_t variable) const;

  std::span<const Jump> jumps_;
  /// For a variable, the watched ones whose jumps read it and leave it alone.
  std::map<std::size_t, std::set<std::size_t>> readers_;
};

}  // namespace zerovar::detail
