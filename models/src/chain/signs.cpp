#include "chain/signs.hpp"

#include <algorithm>
#include <cmath>

namespace zerovar::detail {
namespace {

/// The least value of a variable that the guard allows, given that it is not negative.
double least_under(const Expression& guard, std::size_t variable) {
  double least = 0;
  for (const Expression& condition : flatten(guard, Op::logical_and)) {
    if (condition.op() != Op::less && condition.op() != Op::less_equal) continue;
    const Expression& bound = condition.operands()[0];
    if (!bound.is_constant() || !condition.operands()[1].is_variable(variable)) continue;
    least =
        std::max(least, condition.op() == Op::less ? std::floor(bound.value()) + 1 : bound.value());
  }
  return least;
}

bool keeps_sign(const Expression& guard, const Assignment& assignment) {
  if (assignment.value.is_constant()) return assignment.value.value() >= 0;
  const std::optional<double> shift = assignment.shift();
  return shift && least_under(guard, assignment.variable) + *shift >= 0;
}

}  // namespace

void prove_signs(Chain& chain) {
  for (Variable& variable : chain.variables) variable.is_never_negative = variable.start >= 0;
  const auto inspect_all = [&](const Expression& guard, std::span<const Assignment> assignments) {
    for (const Assignment& assignment : assignments) {
      if (!keeps_sign(guard, assignment))
        chain.variables[assignment.variable].is_never_negative = false;
    }
  };
  const auto inspect = [&](const Command& command) {
    for (const Branch& branch : command.branches) inspect_all(command.guard, branch.assignments);
  };
  for (const Reset& reset : chain.resets) inspect_all(1, reset.assignments);
  for (const Action& action : chain.actions) {
    for (const Participant& participant : action.participants)
      std::ranges::for_each(participant, inspect);
  }
}

}  // namespace zerovar::detail
