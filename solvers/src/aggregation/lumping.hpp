// Which states count as one: those at the same distance from the reward that agree in the variables
// that bear on it, as far as the number of lumps allows.
#pragma once

#include <span>
#include <vector>

#include "approximation/pilot.hpp"
#include "chain/jump_list.hpp"
#include "question.hpp"

namespace zerovar::detail {

/// A variable, capped to evenly spaced values.
struct Feature {
  std::size_t variable;
  double low;
  double step;
  std::size_t levels;
  std::size_t usual;  // The level at which most time is spent.

  [[nodiscard]] Expression level() const;
};

struct Lumping {
  Expression distance;  // In whole levels.
  std::size_t distances;
  Expression index;  // Of a state's lump. Its remainder by `distances` is the distance.
  std::size_t size;
  /// The variables that bear on the distance but are not lumped on, those that bear most first.
  std::vector<Feature> left_out{};
};

/// With at most `most` lumps, or eight for each distance. The variables are capped to the
/// values that `visits` show, which may be none.
Lumping choose_lumping(const Expression& distance, const Total& total, const Chain& chain,
                       std::span<const Jump> jumps, const Visits& visits, std::size_t most);

}  // namespace zerovar::detail
