#include "prism/reward_structure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "chain/action_weight.hpp"
#include "prism/operations.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

RewardStructure::Item resolve_item(const RewardItemSyntax& item,
                                   std::span<const std::string> action_labels, Scope& scope) {
  std::optional<std::string> action;
  if (item.action) {
    action = item.action->text;
    if (!action->empty() && !std::ranges::binary_search(action_labels, *action)) {
      throw error_at(item.action->place, fmt::format("unknown action '{}'{}", *action,
                                                     did_you_mean(*action, action_labels)));
    }
  }
  const Typed guard = scope.resolve(item.guard);
  check_type(guard, Type::boolean, "a reward's guard");
  const Typed value = scope.resolve(item.value);
  check_type(value, Type::real, "a reward");
  const Typed nothing{.type = Type::real, .expression = 0};
  return {action, apply_operation("?", std::array{guard, value, nothing}, value.place)};
}

Expression reward_of(const RewardStructure::Item& item) {
  return use(item.reward, Type::real, "a reward");
}

}  // namespace

std::vector<RewardStructure> resolve_rewards(std::span<const RewardsSyntax> structures,
                                             std::span<const std::string> action_labels,
                                             Scope& scope) {
  std::vector<RewardStructure> resolved;
  ByName<Place> names;
  for (const auto& [name, items] : structures) {
    const auto [first, is_new] = names.emplace(name.text, name.place);
    if (!is_new && !name.text.empty()) throw duplicate("the reward structure", name, first->second);
    RewardStructure& structure = resolved.emplace_back(RewardStructure{name.text, {}});
    for (const RewardItemSyntax& item : items) {
      structure.items.push_back(resolve_item(item, action_labels, scope));
    }
  }
  return resolved;
}

Expression state_reward(const RewardStructure& structure) {
  std::vector<Expression> terms;
  for (const RewardStructure::Item& item : structure.items) {
    if (!item.action) terms.push_back(reward_of(item));
  }
  return sum(terms);
}

Expression running_reward(const RewardStructure& structure, const Chain& chain) {
  ByName<std::vector<Expression>> terms;
  for (const RewardStructure::Item& item : structure.items) {
    if (item.action) terms[*item.action].push_back(reward_of(item));
  }
  if (terms.empty())
    return state_reward(structure) + (structure.of_jumps ? structure.of_jumps() : 0);

  ByName<Expression> by_label;
  for (const auto& [label, rewards] : terms) by_label[label] = sum(rewards);
  std::vector<Expression> by_action;
  by_action.reserve(chain.actions.size());
  for (const Action& action : chain.actions) by_action.push_back(by_label[action.label]);
  return state_reward(structure) + expected_transition_reward(chain, by_action);
}

}  // namespace zerovar::detail
