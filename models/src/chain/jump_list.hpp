// A chain's jumps written out one by one, so that a formula can be read after each of them.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "chain/chain.hpp"

namespace zerovar::detail {

struct Jump {
  Expression guard;
  Expression rate;  // A probability in discrete time. It is 0 where the guard does not hold.
  std::vector<Assignment> assignments;
  Place place;

  /// The value after the jump, as a function of the state before it.
  [[nodiscard]] Expression after(const Expression& expression) const;
};

/// The rates at which these jumps raise a variable and lower it, each counted by its size.
std::array<Expression, 2> flows_of(std::size_t variable, std::span<const Jump> jumps);

std::size_t count_branches(const Participant& participant);

/// Two modules as one, with a command for each pair of theirs.
Participant join(const Participant& first, const Participant& second);

/// Whether synchronisation leaves few enough jumps for list_jumps().
bool can_list_jumps(const Chain& chain);

std::vector<Jump> list_jumps(const Chain& chain);

}  // namespace zerovar::detail
