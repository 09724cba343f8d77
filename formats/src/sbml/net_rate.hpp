// A reversible reaction has one law, for the forward rate less the backward one. A jump process
// needs both.
#pragma once

#include <cstddef>
#include <optional>
#include <set>

#include "chain.hpp"

namespace zerovar::detail {

struct TwoWayRates {
  Expression forward;
  Expression backward;
};

/// The variables on the two sides of a reaction.
struct ReactionSides {
  std::set<std::size_t> reactants{};
  std::set<std::size_t> products{};
};

/// The one way to read the law as a difference in which each direction needs what it uses up, and
/// nothing that it only makes. A law that is never negative goes forward alone. Otherwise nothing.
std::optional<TwoWayRates> split_net_rate(const Expression& law, const ReactionSides& sides,
                                          std::span<const Variable> variables);

}  // namespace zerovar::detail
