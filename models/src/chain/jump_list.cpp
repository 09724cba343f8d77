#include "chain/jump_list.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>

#include "chain/factored_weight.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

Command joint_command(const Command& first, const Command& second) {
  Command joint{first.guard & second.guard, {}, first.place};
  for (const Branch& a : first.branches) {
    for (const Branch& b : second.branches) {
      Branch& both =
          joint.branches.emplace_back(Branch{a.weight * b.weight, a.assignments, a.tilt * b.tilt});
      both.assignments.insert(both.assignments.end(), b.assignments.begin(), b.assignments.end());
    }
  }
  return joint;
}

/// In discrete time the enabled commands share the step.
void normalise(std::vector<Jump>& jumps) {
  std::vector<Expression> weights;
  weights.reserve(jumps.size());
  for (const Jump& jump : jumps) weights.push_back(jump.rate);
  const Expression total = sum(weights);
  const Expression share = select(less(0, total), 1 / total, 0);
  for (Jump& jump : jumps) jump.rate = jump.rate * share;
}

/// What a jump adds to a sum of whole multiples of variables. Such a sum need not be formed again
/// after the jump, and often stays what it was.
class ShiftFinder {
 public:
  explicit ShiftFinder(const Jump& jump) : jump_(&jump) {}

  [[nodiscard]] const Assignment* assignment_to(const Expression& variable) const {
    const auto found =
        std::ranges::find(jump_->assignments, variable.index(), &Assignment::variable);
    return found == jump_->assignments.end() ? nullptr : &*found;
  }

  /// Nothing for any other expression.
  std::optional<double> shift_of(const Expression& sum) {
    if (sum.is_constant())
      return sum.value() == std::floor(sum.value()) ? std::optional{0.0} : std::nullopt;
    if (sum.op() == Op::variable) {
      const Assignment* assignment = assignment_to(sum);
      return assignment != nullptr ? assignment->shift() : 0;
    }
    if (const auto found = known_.find(sum.id()); found != known_.end()) return found->second;
    return known_[sum.id()] = combine(sum);
  }

 private:
  std::optional<double> combine(const Expression& sum) {
    // A solver's own sum may have any coefficients, since its rounding does not matter.
    if (sum.op() == Op::add_product && sum.operands()[1].is_constant()) {
      const Expression& rest = sum.operands()[0];
      const auto of_rest = rest.is_constant() ? 0 : shift_of(rest);
      const auto of_factor = shift_of(sum.operands()[2]);
      if (!of_rest || !of_factor) return std::nullopt;
      return *of_rest + sum.operands()[1].value() * *of_factor;
    }
    if (sum.op() != Op::add && sum.op() != Op::subtract && sum.op() != Op::multiply)
      return std::nullopt;
    const Expression& a = sum.operands()[0];
    const Expression& b = sum.operands()[1];
    const auto left = shift_of(a);
    const auto right = shift_of(b);
    if (!left || !right) return std::nullopt;
    if (sum.op() != Op::multiply) return compute(sum.op(), {*left, *right});
    if (a.is_constant()) return a.value() * *right;
    return b.is_constant() ? std::optional{*left * b.value()} : std::nullopt;
  }

  const Jump* jump_;
  std::unordered_map<const void*, std::optional<double>> known_;
};

}  // namespace

Expression Jump::after(const Expression& expression) const {
  ShiftFinder finder{*this};
  return replace_parts(expression, [&](const Expression& part) -> std::optional<Expression> {
    if (const auto shift = finder.shift_of(part); shift && std::isfinite(*shift))
      return part + *shift;
    return part.op() == Op::variable ? std::optional{finder.assignment_to(part)->value}
                                     : std::nullopt;
  });
}

std::array<Expression, 2> flows_of(std::size_t variable, std::span<const Jump> jumps) {
  std::vector<Expression> up;
  std::vector<Expression> down;
  for (const Jump& jump : jumps) {
    const auto found = std::ranges::find(jump.assignments, variable, &Assignment::variable);
    if (found == jump.assignments.end()) continue;
    const auto shift = found->shift();
    const Expression change = shift ? *shift : found->value - Expression::variable(variable);
    up.push_back(add_product(0, jump.rate, maximum(change, 0)));
    down.push_back(add_product(0, jump.rate, maximum(-change, 0)));
  }
  return {sum(up), sum(down)};
}

std::size_t count_branches(const Participant& participant) {
  std::size_t count = 0;
  for (const Command& command : participant) count += command.branches.size();
  return count;
}

Participant join(const Participant& first, const Participant& second) {
  Participant joint;
  for (const Command& a : first) {
    for (const Command& b : second) joint.push_back(joint_command(a, b));
  }
  return joint;
}

bool can_list_jumps(const Chain& chain) {
  constexpr double kMostJumps = 2000;
  double jumps = 0;
  for (const Action& action : chain.actions) {
    double ways = 1;
    for (const Participant& participant : action.participants)
      ways *= static_cast<double>(count_branches(participant));
    jumps += ways;
  }
  return jumps <= kMostJumps;
}

std::vector<Jump> list_jumps(const Chain& chain) {
  std::vector<Jump> jumps;
  for (const Action& action : chain.actions) {
    Participant all = action.participants.front();
    for (const Participant& other : std::span{action.participants}.subspan(1))
      all = join(all, other);
    for (const Command& command : all) {
      for (const Branch& branch : command.branches) {
        const auto [scale, rest] = factor_weight(command.guard, branch.weight * branch.tilt, chain);
        if (!rest.is(0))
          jumps.push_back({command.guard, scale * rest, branch.assignments, command.place});
      }
    }
  }
  if (chain.time == Time::discrete) normalise(jumps);
  return jumps;
}

}  // namespace zerovar::detail
