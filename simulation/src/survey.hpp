// A first look at how a model behaves in the long run, from a few short paths.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace zerovar::detail {

/// A change that takes far longer than the paths that were run, and that they do not undo.
struct SlowChange {
  double steps = 0;  // That it takes, roughly.
  std::string variable{};
};

struct Survey {
  /// The mean time that a step takes.
  double holding = 1;
  /// A state to which every path kept coming back, and from which one went on to the start. The
  /// start is then in its class, unless it leads to another too rarely to be seen.
  std::optional<std::vector<double>> home{};
  /// The slowest that was found: a rare failure that is not repaired, or a clock that winds down.
  SlowChange slowest{};
  bool is_irreducible = false;  // Proved.
  double work = 0;
};

}  // namespace zerovar::detail
