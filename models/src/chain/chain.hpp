// A Markov chain on vectors of integers, given by guarded commands that may synchronise.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "expression/expression.hpp"
#include "source.hpp"

namespace zerovar::detail {

/// The range of a variable declared without one: a double holds every integer up to here.
inline constexpr double kLargestInteger = 0x1p53 - 1;

struct Variable {
  std::string name;
  double start = 0;
  double lowest = -kLargestInteger;
  double highest = kLargestInteger;
  bool is_boolean = false;
  bool is_never_negative = false;  // Proved, whatever the range allows.

  [[nodiscard]] bool admits(double value) const { return value >= lowest && value <= highest; }
};

struct Assignment {
  std::size_t variable;
  Expression value;  // An integer, read in the old state.

  /// The constant that it adds to the variable, if that is all it does.
  [[nodiscard]] std::optional<double> shift() const;
};

struct Branch {
  Expression weight;  // A probability in discrete time, a rate in continuous time.
  std::vector<Assignment> assignments;
  /// In discrete time, makes the branch this many times as likely, relative to all other jumps. It
  /// counts in a CompiledChain alone: the weights by themselves must sum to one.
  Expression tilt = 1;
};

struct Command {
  Expression guard;
  std::vector<Branch> branches;
  Place place{};
};

/// The commands by which one module can take part in an action.
using Participant = std::vector<Command>;

/// To fire, an action takes one branch of one enabled command from each participant, and the
/// weights multiply. No two participants assign the same variable.
struct Action {
  std::string label;  // "" for commands that have none. Several actions may share a label.
  std::vector<Participant> participants;
};

/// Assignments that are made at a set time, whatever the jumps do. Only in continuous time.
struct Reset {
  double time = 0;
  bool is_just_after = false;  // If so, a question about that very time does not see it.
  std::vector<Assignment> assignments{};
  Place place{};
};

enum class Time : std::uint8_t { discrete, continuous };

/// In continuous time all the ways to fire race. In discrete time each combination of enabled
/// commands is equally likely. A state in which nothing can fire is absorbing.
struct Chain {
  Time time = Time::discrete;
  std::vector<Variable> variables;
  std::vector<Action> actions;
  /// In the order in which they are made, all after time 0. They take effect through the phases of
  /// a total; see with_resets().
  std::vector<Reset> resets{};
  std::string why_undefined{};    // The likely causes of a new value that is NaN, for the error.
  bool may_come_to_rest = false;  // If so, a deadlock is no cause for a warning.
};

std::vector<double> start_state(std::span<const Variable> variables);
inline std::vector<double> start_state(const Chain& chain) { return start_state(chain.variables); }

/// Those of the commands and of the resets.
void for_each_assignment(const Chain& chain, const std::function<void(const Assignment&)>& visit);

/// The product of the variables' ranges, which bounds the number of states.
double most_states(const Chain& chain);

/// "(q1=3, busy=true)".
std::string describe_state(const Chain& chain, std::span<const double> state);

/// Holds where the variables have these values.
Expression is_state(std::span<const double> state);

/// Holds where each participant has an enabled command.
Expression is_enabled(const Action& action);

/// Holds where no action is enabled.
Expression is_deadlock(const Chain& chain);

}  // namespace zerovar::detail
