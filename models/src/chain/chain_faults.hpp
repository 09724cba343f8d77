// Faults that show only in a particular state. Compiled code notices them cheaply; the functions
// here then go over that one state slowly, to name the command and the cause.
#pragma once

#include <span>
#include <string>

#include "chain/chain.hpp"

namespace zerovar::detail {

/// Room for rounding, and for probabilities written to ten digits.
inline constexpr double kSumTolerance = 1e-9;

/// Holds where the weights of the branches do not sum to 1.
Expression has_bad_sum(const Command& command);

/// Holds where probabilities do not sum to one, or a synchronised weight is negative: the faults
/// that can hide behind a move whose overall weight is finite and not negative.
Expression has_hidden_fault(const Chain& chain);

/// The error for a state in which a weight or an update was found to be wrong.
InputError explain_fault(const Chain& chain, std::span<const double> state);
/// The same for a reset that takes a variable out of its range.
InputError explain_reset(const Chain& chain, const Reset& reset, std::span<const double> state);

/// The error for a reward that is infinite or NaN; `question` is where it was asked for.
InputError explain_reward(const Chain& chain, const Place& question, std::span<const double> state,
                          double reward);

/// The warning for a state in which nothing can fire.
std::string deadlock_warning(const Chain& chain, std::span<const double> state);

}  // namespace zerovar::detail
