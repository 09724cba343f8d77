#include "step_counter.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace zerovar::detail {
namespace {

Chain counting_steps(Chain chain, double horizon) {
  const Expression next = Expression::variable(chain.variables.size()) + 1;
  const Assignment tick{chain.variables.size(),
                        horizon < kInfinity ? minimum(next, horizon) : next};
  chain.variables.push_back(
      {.name = "t", .lowest = 0, .highest = std::min(horizon, kLargestInteger)});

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

}  // namespace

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
  }
  problem.chain = std::make_shared<const Chain>(counting_steps(*problem.chain, horizon));
  return problem;
}

}  // namespace zerovar::detail
