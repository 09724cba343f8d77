#include "chain/chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ranges>

namespace zerovar::detail {

std::optional<double> Assignment::shift() const {
  if (value.is_variable(variable)) return 0;
  if (value.op() != Op::add && value.op() != Op::subtract) return std::nullopt;
  const Expression& left = value.operands()[0];
  const Expression& right = value.operands()[1];
  if (left.is_variable(variable) && right.is_constant())
    return value.op() == Op::add ? right.value() : -right.value();
  if (value.op() == Op::add && right.is_variable(variable) && left.is_constant())
    return left.value();
  return std::nullopt;
}

std::vector<double> start_state(std::span<const Variable> variables) {
  std::vector<double> state;
  state.reserve(variables.size());
  for (const Variable& variable : variables) state.push_back(variable.start);
  return state;
}

void for_each_assignment(const Chain& chain, const std::function<void(const Assignment&)>& visit) {
  for (const Reset& reset : chain.resets)
    std::ranges::for_each(reset.assignments, std::cref(visit));
  for (const Action& action : chain.actions) {
    for (const Command& command : std::views::join(action.participants)) {
      for (const Branch& branch : command.branches)
        std::ranges::for_each(branch.assignments, std::cref(visit));
    }
  }
}

double most_states(const Chain& chain) {
  double count = 1;
  for (const Variable& variable : chain.variables) count *= variable.highest - variable.lowest + 1;
  return count;
}

std::string describe_state(const Chain& chain, std::span<const double> state) {
  std::string text;
  for (std::size_t i = 0; i < chain.variables.size(); ++i) {
    const Variable& variable = chain.variables[i];
    if (i > 0) text += ", ";
    text += variable.is_boolean ? fmt::format("{}={}", variable.name, state[i] != 0)
                                : fmt::format("{}={:.0f}", variable.name, state[i] + 0.0);
  }
  return "(" + text + ")";
}

Expression is_state(std::span<const double> state) {
  std::vector<Expression> matches;
  matches.reserve(state.size());
  for (std::size_t i = 0; i < state.size(); ++i) {
    matches.push_back(equal(Expression::variable(i), state[i]));
  }
  return all_of(matches);
}

Expression is_enabled(const Action& action) {
  std::vector<Expression> ready;
  for (const Participant& participant : action.participants) {
    std::vector<Expression> guards;
    for (const Command& command : participant) guards.push_back(command.guard);
    ready.push_back(any_of(guards));
  }
  return all_of(ready);
}

Expression is_deadlock(const Chain& chain) {
  std::vector<Expression> enabled;
  enabled.reserve(chain.actions.size());
  for (const Action& action : chain.actions) enabled.push_back(is_enabled(action));
  return !any_of(enabled);
}

}  // namespace zerovar::detail
