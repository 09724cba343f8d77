// Rewards and discounts that depend on where a jump arrives, turned into functions of the state
// that it leaves. Solvers and simulators then need to know of nothing else.
#pragma once

#include <cstddef>
#include <map>

#include "chain/chain.hpp"

namespace zerovar::detail {

/// An expression in the chain's variables, then the time, then the variables' new values.
struct JumpFunction {
  Expression value;
  Place place{};  // For the error if the chain has too many jumps to write it out for each.
  /// For variables that last only for the jump: their new values where it does not assign them.
  std::map<std::size_t, Expression> defaults{};
};

inline std::size_t time_variable(const Chain& chain) { return chain.variables.size(); }

/// The number under which a JumpFunction reads the new value of a variable.
inline std::size_t primed_variable(const Chain& chain, std::size_t variable) {
  return time_variable(chain) + 1 + variable;
}

bool reads_new_values(const Chain& chain, const Expression& expression);

/// The reward expected per unit of time, or per step, when each jump pays `reward`.
Expression expected_jump_reward(const Chain& chain, const JumpFunction& reward);

struct TiltedChain {
  Chain chain;
  Expression discount;  // NaN where a possible step has a negative factor.
};

/// Splits P(x,y) factor(x,y), in discrete time, into a discount b(x) = sum_y P(x,y) factor(x,y) and
/// a chain that steps with probability P(x,y) factor(x,y) / b(x).
TiltedChain tilt_by(const Chain& chain, const JumpFunction& factor);

}  // namespace zerovar::detail
