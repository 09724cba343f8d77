#pragma once

#include <optional>
#include <vector>

#include "table/flow.hpp"
#include "units.hpp"

namespace zerovar::detail {

/// What the forward equations on a table say about a question.
struct TableAnswer {
  Number value{};
  /// Proved to hold the true answer.
  Interval bounds{};
  /// Whether paths can leave the table in a way that could matter.
  bool leaks = true;
  /// The paths that `flow` follows: the total's own, or in the long run a cycle if there is a
  /// regeneration state, and else the way to a closed class.
  std::vector<ValueTable> phases{};
  Flow flow{};

  // For the long run.
  /// Running rewards less their long-run average, and one final state in each closed class.
  ValueTable excess{};
  std::optional<StateId> regeneration{};
};

}  // namespace zerovar::detail
