#include "chain/step_counter.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// Holds where no jump changes the state.
Expression is_absorbing(const Chain& chain) {
  std::vector<Expression> by_action;
  for (const Action& action : chain.actions) {
    std::vector<Expression> changes;
    const auto add_changes = [&](const Command& command) {
      for (const Branch& branch : command.branches) {
        for (const auto& [variable, value] : branch.assignments) {
          changes.push_back(command.guard & less(0, branch.weight) &
                            not_equal(value, Expression::variable(variable)));
        }
      }
    };
    for (const Participant& participant : action.participants)
      std::ranges::for_each(participant, add_changes);
    by_action.push_back(is_enabled(action) & any_of(changes));
  }
  return !any_of(by_action);
}

/// With a counter the state always changes, so nothing else would end a path that is absorbed.
void end_where_absorbed(Phase& phase, double never_ending, const Chain& chain) {
  const auto reads_time = [&](const Expression& expression) {
    return variables_read(expression).contains(chain.variables.size());
  };
  if (reads_time(phase.running) || reads_time(phase.until) || !std::isfinite(never_ending)) return;
  phase.exit = select(phase.until, phase.exit, never_ending);
  phase.until = phase.until | (is_absorbing(chain) & equal(phase.running, 0));
}

}  // namespace

Chain with_counter(Chain chain, std::string name, double horizon) {
  const Expression next = Expression::variable(chain.variables.size()) + 1;
  const Assignment tick{chain.variables.size(),
                        horizon < kInfinity ? minimum(next, horizon) : next};
  chain.variables.push_back(
      {.name = std::move(name), .lowest = 0, .highest = std::min(horizon, kLargestInteger)});

  // Time passes in a deadlock too.
  if (const Expression stuck = is_deadlock(chain); !stuck.is(0)) {
    chain.actions.push_back({"", {Participant{Command{stuck, {Branch{1, {}}}}}}});
  }
  for (Action& action : chain.actions) {
    for (Command& command : action.participants.front()) {
      for (Branch& branch : command.branches) branch.assignments.push_back(tick);
    }
  }
  return chain;
}

ProblemData with_step_counter(ProblemData problem) {
  auto& total = std::get<Total>(problem.question.measure);
  Phase& phase = total.phases.front();
  const double horizon = std::exchange(phase.length, kInfinity);
  if (horizon < kInfinity) {
    const Expression is_over =
        less_equal(horizon, Expression::variable(problem.chain->variables.size()));
    const Expression terminal = std::exchange(total.terminal, 0);
    phase.exit = phase.until.is(0) ? terminal : select(is_over, terminal, phase.exit);
    phase.until = phase.until | is_over;
    total.is_sure_to_end = true;
  } else {
    end_where_absorbed(phase, total.never_ending, *problem.chain);
  }
  problem.chain = std::make_shared<const Chain>(with_counter(*problem.chain, "t", horizon));
  return problem;
}

}  // namespace zerovar::detail
