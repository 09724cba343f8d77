#include "chain/action_weight.hpp"

#include <cmath>
#include <vector>

namespace zerovar::detail {
namespace {

struct SummedWeight {
  Expression sum;
  double most;  // Of its size. Infinite if that is not known.
};

SummedWeight weight_of(const Participant& participant) {
  std::vector<Expression> by_command;
  double most = 0;
  for (const Command& command : participant) {
    std::vector<Expression> weights;
    weights.reserve(command.branches.size());
    for (const Branch& branch : command.branches) weights.push_back(branch.weight);
    const Expression weight = sum(weights);
    most += weight.is_constant() ? std::abs(weight.value()) : kInfinity;
    by_command.push_back(select(command.guard, weight, 0));
  }
  return {sum(by_command), most};
}

SummedWeight weight_of(const WeightTable& table) {
  const Expression total = table.total();
  return {total, total.array()->greatest()};
}

}  // namespace

Expression action_weight(const Action& action, const WeightTables& tables) {
  if (action.participants.size() == 1) return weight_of(action.participants.front()).sum;
  std::vector<Expression> factors;
  double largest = 1;  // Of any partial product.
  for (std::size_t i = 0; i < action.participants.size(); ++i) {
    const bool has_table = i < tables.size() && tables[i];
    const auto [sum, most] = has_table ? weight_of(*tables[i]) : weight_of(action.participants[i]);
    factors.push_back(sum);
    largest *= 1 + most;
  }
  // One participant's weight may be infinite or NaN while another blocks the action.
  return std::isfinite(largest) ? product(factors)
                                : select(is_enabled(action), product(factors), 0);
}

Expression expected_transition_reward(const Chain& chain, std::span<const Expression> rewards) {
  std::vector<Expression> weights;
  std::vector<Expression> payments;
  for (std::size_t i = 0; i < chain.actions.size(); ++i) {
    const Action& action = chain.actions[i];
    const Expression& weight =
        weights.emplace_back(action_weight(action, weight_tables(action, chain.variables)));
    if (rewards[i].is(0)) continue;
    payments.push_back(rewards[i].is_constant() ? weight * rewards[i]
                                                : select(less(0, weight), weight * rewards[i], 0));
  }
  if (payments.empty() || chain.time == Time::continuous) return sum(payments);
  const Expression choices = sum(weights);
  return select(less(0, choices), sum(payments) / choices, 0);
}

}  // namespace zerovar::detail
