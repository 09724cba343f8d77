#include "chain/pruning.hpp"

#include <algorithm>
#include <map>

#include "chain/guard_ranges.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {

void drop_dead_commands(Chain& chain) {
  const auto is_dead = [&](const Command& command) {
    return std::ranges::any_of(
        flatten(command.guard, Op::logical_and), [&](const Expression& part) {
          const auto test = as_range_test(part);
          if (!test || test->subject.op() != Op::variable) return false;
          const Range range = range_under(command.guard, test->subject.index(), chain);
          return range.low > range.high;
        });
  };
  for (Action& action : chain.actions) {
    for (Participant& participant : action.participants) std::erase_if(participant, is_dead);
  }
  std::erase_if(chain.actions, [](const Action& action) {
    return std::ranges::any_of(action.participants,
                               [](const Participant& each) { return each.empty(); });
  });
}

Expression without_idle_variables(const Expression& expression, const Chain& chain) {
  std::map<std::size_t, Expression> starts;
  for (const std::size_t i : variables_read(expression)) {
    if (i < chain.variables.size()) starts.emplace(i, chain.variables[i].start);
  }
  for_each_assignment(chain, [&](const Assignment& each) { starts.erase(each.variable); });
  return starts.empty() ? expression : substitute(expression, starts);
}

}  // namespace zerovar::detail
