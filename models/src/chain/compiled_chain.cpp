#include "chain/compiled_chain.hpp"

#include <cmath>
#include <optional>
#include <ranges>
#include <utility>

#include "chain/chain_faults.hpp"
#include "chain/factored_weight.hpp"
#include "chain/guard_ranges.hpp"
#include "expression/range.hpp"

namespace zerovar::detail {
namespace {

Action with_tilted_weights(Action action) {
  for (Participant& participant : action.participants) {
    for (Command& command : participant) {
      for (Branch& branch : command.branches) branch.weight = branch.weight * branch.tilt;
    }
  }
  return action;
}

/// By variable, whether it only takes such small steps that no path lives to pass the largest
/// integer.
std::vector<bool> creeping_variables(const Chain& chain) {
  const auto is_moderate = [](double value) { return std::abs(value) < kLargestInteger / 2; };
  std::vector<bool> creeps(chain.variables.size());
  for (std::size_t i = 0; i < creeps.size(); ++i) creeps[i] = is_moderate(chain.variables[i].start);
  const auto note = [&](const std::vector<Assignment>& assignments) {
    for (const Assignment& each : assignments) {
      const bool is_small =
          each.value.is_constant()
              ? is_moderate(each.value.value())
              : std::abs(each.shift().value_or(kLargestInteger)) <= kLargestSmallShift;
      if (!is_small) creeps[each.variable] = false;
    }
  };
  for (const Reset& reset : chain.resets) note(reset.assignments);
  for (const Action& action : chain.actions) {
    for (const Command& command : std::views::join(action.participants)) {
      for (const Branch& branch : command.branches) note(branch.assignments);
    }
  }
  return creeps;
}

/// Lists the expressions that the moves need. Until they are compiled, a move's "registers" are
/// positions in that list.
class MoveBuilder {
 public:
  explicit MoveBuilder(const Chain& chain) : chain_(&chain), creeps_(creeping_variables(chain)) {}

  Register need(Expression expression) {
    expressions_.push_back(std::move(expression));
    return static_cast<Register>(expressions_.size() - 1);
  }

  /// The chain's actions are added in order.
  void add(const Action& action) {
    ++actions_;
    if (action.participants.size() == 1) {
      for (CompiledBranch& branch : branches_of(action.participants.front())) {
        moves_.push_back(as_move(std::move(branch)));
      }
      return;
    }
    const auto [scale, weight] = joint_weight(action);
    if (weight.is(0)) return;
    Move move = as_move({need(weight), scale, {}});
    for (const Participant& participant : action.participants) {
      std::vector<CompiledBranch> part = branches_of(participant);
      if (part.size() == 1) {
        move.writes.insert(move.writes.end(), part[0].writes.begin(), part[0].writes.end());
      } else {
        move.parts.push_back(std::move(part));
      }
    }
    moves_.push_back(std::move(move));
  }

  [[nodiscard]] std::span<const Expression> expressions() const { return expressions_; }

  /// The moves, given the register of each listed expression.
  std::vector<Move> take(std::span<const Register> registers) && {
    const auto resolve = [&](CompiledBranch& branch) {
      branch.weight = registers[branch.weight];
      for (Write& write : branch.writes) write.source = registers[write.source];
    };
    for (Move& move : moves_) {
      resolve(move);
      for (auto& part : move.parts) {
        for (CompiledBranch& branch : part) resolve(branch);
      }
    }
    return std::move(moves_);
  }

 private:
  [[nodiscard]] Move as_move(CompiledBranch branch) const {
    const bool may_be_negative = range_of(expressions_[branch.weight], *chain_).low < 0;
    return {std::move(branch), {}, may_be_negative, actions_ - 1};
  }

  [[nodiscard]] FactoredWeight joint_weight(const Action& action) const {
    std::vector<Expression> weights;
    for (const Participant& participant : action.participants) {
      if (participant.size() != 1 || participant[0].branches.size() != 1) {
        return {1, action_weight(action)};
      }
      weights.push_back(participant[0].branches[0].weight);
    }
    return factor_weight(is_enabled(action), product(weights), *chain_);
  }

  std::vector<CompiledBranch> branches_of(const Participant& participant) {
    std::vector<CompiledBranch> compiled;
    for (const Command& command : participant) {
      for (const Branch& branch : command.branches) {
        const auto [scale, weight] = factor_weight(command.guard, branch.weight, *chain_);
        if (!weight.is(0))
          compiled.push_back({need(weight), scale, writes_of(branch, command.guard)});
      }
    }
    return compiled;
  }

  std::vector<Write> writes_of(const Branch& branch, const Expression& guard) {
    std::vector<Write> writes;
    for (const Assignment& assignment : branch.assignments) {
      const Variable& variable = chain_->variables[assignment.variable];
      const auto write = [&](const Expression& source, double offset, bool is_safe = false) {
        writes.push_back(
            {static_cast<std::uint32_t>(assignment.variable), need(source), offset, is_safe});
      };
      const Expression& value = assignment.value;
      const Range before = range_under(guard, assignment.variable, *chain_);
      std::optional<double> shift = assignment.shift();
      if (value.is_constant() && before.width() == 0 && variable.admits(value.value()))
        shift = value.value() - before.low;
      if (shift) {
        const bool has_room =
            creeps_[assignment.variable] && (*shift > 0 ? variable.highest == kLargestInteger
                                                        : variable.lowest == -kLargestInteger);
        const bool is_safe =
            has_room || variable.admits((*shift > 0 ? before.high : before.low) + *shift);
        if (*shift != 0) write(Expression::variable(assignment.variable), *shift, is_safe);
      } else if (value.is_constant()) {
        write(0, value.value());
      } else if (value.op() == Op::variable) {
        write(value - 1, 1);  // A copy: the same jump may overwrite the variable that it reads.
      } else {
        write(value, 0);
      }
    }
    return writes;
  }

  const Chain* chain_;
  std::vector<bool> creeps_;
  std::vector<Expression> expressions_;
  std::vector<Move> moves_;
  std::size_t actions_ = 0;
};

}  // namespace

CompiledChain compile(std::shared_ptr<const Chain> chain, std::span<const Expression> observed,
                      std::size_t extra_variables) {
  MoveBuilder builder{*chain};
  for (const Expression& expression : observed) builder.need(expression);
  const Register fault = builder.need(has_hidden_fault(*chain));
  for (const Action& action : chain->actions) builder.add(with_tilted_weights(action));

  Program program = compile(builder.expressions(), chain->variables.size() + extra_variables);
  const std::vector<Register> outputs = program.outputs;
  StateCodec codec{chain->variables};
  return {.chain = std::move(chain),
          .codec = std::move(codec),
          .program = std::move(program),
          .moves = std::move(builder).take(outputs),
          .fault = outputs[fault],
          .observed = {outputs.begin(), outputs.begin() + std::ssize(observed)}};
}

}  // namespace zerovar::detail
