#include "chain/jump_function.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "chain/action_weight.hpp"
#include "chain/jump_list.hpp"
#include "expression/range.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostJointBranches = 10'000;
constexpr std::size_t kMostExpandedParts = 2'000'000;

/// Writes a function of the jump out for each branch of a chain.
class JumpExpansion {
 public:
  JumpExpansion(const Chain& chain, JumpFunction function)
      : chain_(&chain), function_(std::move(function)) {
    for (const std::size_t number : variables_read(function_.value)) {
      if (number <= time_variable(chain)) continue;
      unchanged_.emplace(
          number,
          substitute(Expression::variable(number - primed_variable(chain, 0)), function_.defaults));
    }
    const std::size_t parts = parts_of(function_.value).size();
    std::size_t branches = 0;
    for (const Action& action : chain.actions) {
      branches +=
          count_branches(actions_.emplace_back(with_writers_joined(action)).participants[0]);
      if (branches * parts > kMostExpandedParts) {
        throw error_at(
            function_.place,
            "this expression is too long to be written out for each of the model's jumps");
      }
    }
  }

  /// The chain's actions. In each, the first participant alone settles the function's value.
  [[nodiscard]] const std::vector<Action>& actions() const { return actions_; }

  [[nodiscard]] Expression value_after(std::span<const Assignment> assignments) const {
    std::map<std::size_t, Expression> values = unchanged_;
    for (const auto& [variable, value] : assignments)
      values[primed_variable(*chain_, variable)] = value;
    return substitute(function_.value, values);
  }

  /// Per unit of time, or per step; a discrete chain gives `in_deadlock` where nothing can fire.
  [[nodiscard]] Expression mean(const Expression& in_deadlock) const {
    std::vector<Expression> sums;
    std::vector<Expression> weights;
    for (const Action& action : actions_) {
      sums.push_back(weighted_sum(action));
      weights.push_back(action_weight(action));
    }
    if (chain_->time == Time::continuous) return sum(sums);
    const Expression choices = sum(weights);
    return select(less(0, choices), sum(sums) / choices, in_deadlock);
  }

 private:
  [[nodiscard]] bool writes_what_is_read(const Participant& participant) const {
    const auto is_read = [&](const Assignment& assignment) {
      return unchanged_.contains(primed_variable(*chain_, assignment.variable));
    };
    for (const Command& command : participant) {
      for (const Branch& branch : command.branches) {
        if (std::ranges::any_of(branch.assignments, is_read)) return true;
      }
    }
    return false;
  }

  /// By halves, so that many participants do not make a deep expression.
  [[nodiscard]] Participant joined(std::span<const Participant> participants) const {
    if (participants.size() == 1) return participants.front();
    const Participant first = joined(participants.first(participants.size() / 2));
    const Participant second = joined(participants.subspan(participants.size() / 2));
    if (count_branches(first) * count_branches(second) > kMostJointBranches) {
      throw error_at(
          function_.place,
          fmt::format("the synchronised modules can set these new values in more than {} "
                      "ways; read those of fewer modules",
                      kMostJointBranches));
    }
    return join(first, second);
  }

  [[nodiscard]] Action with_writers_joined(const Action& action) const {
    Action result{action.label, {}};
    std::vector<Participant> writers;
    for (const Participant& participant : action.participants) {
      (writes_what_is_read(participant) ? writers : result.participants).push_back(participant);
    }
    if (!writers.empty()) result.participants.insert(result.participants.begin(), joined(writers));
    return result;
  }

  /// The value may be infinite or NaN for a jump that cannot happen, so 0 times it will not do.
  [[nodiscard]] Expression weighted_sum(const Action& action) const {
    std::vector<Expression> terms;
    for (const Command& command : action.participants.front()) {
      for (const Branch& branch : command.branches) {
        const Expression value = value_after(branch.assignments);
        if (value.is(0)) continue;
        terms.push_back(select(command.guard & less(0, branch.weight), branch.weight * value, 0));
      }
    }
    if (terms.empty() || action.participants.size() == 1) return sum(terms);
    const Expression others =
        action_weight({"", {action.participants.begin() + 1, action.participants.end()}});
    return select(is_enabled(action) & less(0, others), sum(terms) * others, 0);
  }

  const Chain* chain_;
  JumpFunction function_;
  std::map<std::size_t, Expression> unchanged_;  // The old value for each new one that is read.
  std::vector<Action> actions_;
};

Range range_over_jumps(const Chain& chain, const Expression& value) {
  Chain both{.time = chain.time, .variables = chain.variables, .actions = {}};
  both.variables.push_back({.name = "t", .lowest = 0});
  both.variables.insert(both.variables.end(), chain.variables.begin(), chain.variables.end());
  return range_of(value, both);
}

}  // namespace

bool reads_new_values(const Chain& chain, const Expression& expression) {
  const std::set<std::size_t> read = variables_read(expression);
  return read.upper_bound(time_variable(chain)) != read.end();
}

Expression expected_jump_reward(const Chain& chain, const JumpFunction& reward) {
  if (reads_new_values(chain, reward.value)) return JumpExpansion{chain, reward}.mean(0);
  return expected_transition_reward(chain, std::vector(chain.actions.size(), reward.value));
}

TiltedChain tilt_by(const Chain& chain, const JumpFunction& factor) {
  const Expression checked =
      select(less(factor.value, 0), std::numeric_limits<double>::quiet_NaN(), factor.value);
  const JumpExpansion expansion{chain, {checked, factor.place}};
  // A mean lies within the range of what is averaged, which interval arithmetic cannot see.
  const Range range = range_over_jumps(chain, factor.value);
  const Expression mean = expansion.mean(expansion.value_after({}));
  const Expression discount =
      minimum(maximum(mean, std::max(range.low, 0.0)), std::max(range.high, 0.0));

  // Elsewhere the path is worth nothing more, or ends in an error, so any step will do.
  const Expression is_tilted = less(0, mean) & less(mean, kInfinity);
  TiltedChain tilted{{chain.time, chain.variables, expansion.actions()}, discount};
  for (Action& action : tilted.chain.actions) {
    for (Command& command : action.participants.front()) {
      for (Branch& branch : command.branches) {
        branch.tilt = select(is_tilted & less(0, branch.weight),
                             expansion.value_after(branch.assignments), 1);
      }
    }
  }
  return tilted;
}

}  // namespace zerovar::detail
