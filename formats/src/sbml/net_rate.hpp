// A reversible reaction has one law, for the forward rate less the backward one. A jump process
// needs both.
#pragma once

#include <cstddef>
#include <map>
#include <optional>

#include "chain/chain.hpp"

namespace zerovar::detail {

struct TwoWayRates {
  Expression forward;
  Expression backward;
};

/// The stoichiometry of each variable on the two sides of a reaction.
struct ReactionSides {
  std::map<std::size_t, double> reactants{};
  std::map<std::size_t, double> products{};
};

/// The one way to read the law as a difference in which each direction needs what it uses up, and
/// nothing that it only makes. A law that is never negative goes forward alone. Otherwise nothing.
std::optional<TwoWayRates> split_net_rate(const Expression& law, const ReactionSides& sides,
                                          std::span<const Variable> variables);

}  // namespace zerovar::detail
