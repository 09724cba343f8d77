#include "chain/chain_faults.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <string>

#include "chain/action_weight.hpp"

namespace zerovar::detail {
namespace {

std::string show(double value) {
  return std::isnan(value) ? "not a number" : fmt::format("{}", value + 0.0);
}

std::optional<std::string> update_fault(const Chain& chain, std::span<const Assignment> assignments,
                                        std::span<const double> state) {
  for (const Assignment& assignment : assignments) {
    const Variable& variable = chain.variables[assignment.variable];
    const double value = evaluate(assignment.value, state);
    if (variable.admits(value)) continue;
    if (std::isnan(value)) {
      return fmt::format("the new value of '{}' is undefined{}", variable.name,
                         chain.why_undefined.empty() ? "" : " (" + chain.why_undefined + ")");
    }
    if (value < 0 && variable.lowest == 0 && variable.highest == kLargestInteger)
      return fmt::format("the count '{}' is driven below zero, to {},", variable.name, show(value));
    return fmt::format("'{}' is set to {}, outside its range [{:.0f}..{:.0f}],", variable.name,
                       show(value), variable.lowest, variable.highest);
  }
  return std::nullopt;
}

std::optional<std::string> weight_fault(const Chain& chain, const Command& command,
                                        std::span<const double> state) {
  const bool is_discrete = chain.time == Time::discrete;
  double total = 0;
  for (const Branch& branch : command.branches) {
    const double weight = evaluate(branch.weight, state);
    if (weight < 0 || !std::isfinite(weight)) {
      return fmt::format("a {} is {} ({})", is_discrete ? "probability" : "rate",
                         weight < 0 ? "negative" : "not finite", show(weight));
    }
    total += weight;
  }
  if (is_discrete && evaluate(has_bad_sum(command), state) != 0) {
    return fmt::format("the probabilities sum to {:.12g}, not 1,", total);
  }
  return std::nullopt;
}

std::optional<std::string> command_fault(const Chain& chain, const Command& command, bool fires,
                                         std::span<const double> state) {
  if (auto fault = weight_fault(chain, command, state)) return fault;
  for (const Branch& branch : command.branches) {
    if (!fires || evaluate(branch.weight, state) == 0) continue;
    if (auto fault = update_fault(chain, branch.assignments, state)) return fault;
  }
  return std::nullopt;
}

}  // namespace

Expression has_bad_sum(const Command& command) {
  std::vector<Expression> weights;
  weights.reserve(command.branches.size());
  for (const Branch& branch : command.branches) weights.push_back(branch.weight);
  const Expression total = sum(weights);
  return !(less_equal(1 - kSumTolerance, total) & less_equal(total, 1 + kSumTolerance));
}

Expression has_hidden_fault(const Chain& chain) {
  std::vector<Expression> by_action;
  for (const Action& action : chain.actions) {
    const bool is_synchronised = action.participants.size() > 1;
    std::vector<Expression> by_command;
    for (const Participant& participant : action.participants) {
      for (const Command& command : participant) {
        std::vector<Expression> faults;
        if (chain.time == Time::discrete) faults.push_back(has_bad_sum(command));
        for (const Branch& branch : command.branches) {
          if (is_synchronised) faults.push_back(less(branch.weight, 0));
        }
        by_command.push_back(command.guard & any_of(faults));
      }
    }
    by_action.push_back(any_of(by_command) & (is_synchronised ? is_enabled(action) : 1));
  }
  return any_of(by_action);
}

InputError explain_fault(const Chain& chain, std::span<const double> state) {
  const std::string where = describe_state(chain, state);
  for (const Action& action : chain.actions) {
    if (evaluate(is_enabled(action), state) == 0) continue;
    const bool fires = evaluate(action_weight(action), state) != 0;
    for (const Participant& participant : action.participants) {
      for (const Command& command : participant) {
        if (evaluate(command.guard, state) == 0) continue;
        if (const auto fault = command_fault(chain, command, fires, state)) {
          return error_at(command.place, fmt::format("{} in state {}", *fault, where));
        }
      }
    }
  }
  return InputError{fmt::format("the rates are too large to combine in state {}", where)};
}

InputError explain_reset(const Chain& chain, const Reset& reset, std::span<const double> state) {
  return error_at(
      reset.place,
      fmt::format("{} at time {} in state {}",
                  update_fault(chain, reset.assignments, state).value_or("an update fails"),
                  reset.time, describe_state(chain, state)));
}

InputError explain_reward(const Chain& chain, const Place& question, std::span<const double> state,
                          double reward) {
  return error_at(question, fmt::format("the reward is not finite ({}) in state {}", show(reward),
                                        describe_state(chain, state)));
}

std::string deadlock_warning(const Chain& chain, std::span<const double> state) {
  return fmt::format("nothing can fire in state {}; such deadlocks are treated as absorbing",
                     describe_state(chain, state));
}

}  // namespace zerovar::detail
