#include "chain/compiled_chain.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "chain/action_weight.hpp"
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
  for_each_assignment(chain, [&](const Assignment& each) {
    const bool is_small =
        each.value.is_constant()
            ? is_moderate(each.value.value())
            : std::abs(each.shift().value_or(kLargestInteger)) <= kLargestSmallShift;
    if (!is_small) creeps[each.variable] = false;
  });
  return creeps;
}

struct LimitedShift {
  double shift;
  Range limits;
};

/// Such as min(x + 1, 10). Worked out when a jump is made, it costs the other jumps nothing.
std::optional<LimitedShift> as_limited_shift(const Assignment& assignment) {
  const Op op = assignment.value.op();
  if (op != Op::minimum && op != Op::maximum) return std::nullopt;
  const auto operands = assignment.value.operands();
  const std::size_t fixed = operands[0].is_constant() ? 0 : 1;
  const auto shift = Assignment{assignment.variable, operands[1 - fixed]}.shift();
  if (!shift || !operands[fixed].is_constant() || std::isnan(operands[fixed].value()))
    return std::nullopt;
  const double limit = operands[fixed].value();
  return LimitedShift{*shift,
                      op == Op::minimum ? Range{-kInfinity, limit} : Range{limit, kInfinity}};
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
    const WeightTables tables = weight_tables(action, chain_->variables);
    const auto [scale, weight] = joint_weight(action, tables);
    if (weight.is(0)) return;
    Move move = as_move({need(weight), scale, {}});
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const Participant& participant = action.participants[i];
      const auto& table = tables[i];
      MovePart part = table ? tabulated(participant, *table) : MovePart{branches_of(participant)};
      if (part.branches.size() == 1) {
        std::ranges::copy(part.branches[0].writes, std::back_inserter(move.writes));
      } else {
        move.parts.push_back(std::move(part));
      }
    }
    moves_.push_back(std::move(move));
  }

  [[nodiscard]] std::span<const Expression> expressions() const { return expressions_; }

  /// The moves, given the register of each listed expression.
  std::vector<Move> take(std::span<const Register> registers) && {
    for (Move& move : moves_) {
      const auto resolve = [&](CompiledBranch& branch) {
        branch.weight = registers[branch.weight];
        for (Write& write : branch.writes) {
          write.source = registers[write.source];
          move.is_safe = move.is_safe && write.is_safe;
        }
      };
      resolve(move);
      for (MovePart& part : move.parts) {
        for (CompiledBranch& branch : part.branches) resolve(branch);
        if (part.key) part.key = registers[*part.key];
      }
    }
    return std::move(moves_);
  }

 private:
  [[nodiscard]] Move as_move(CompiledBranch branch) const {
    const bool may_be_negative = range_of(expressions_[branch.weight], *chain_).low < 0;
    return {std::move(branch), {}, may_be_negative, actions_ - 1};
  }

  [[nodiscard]] FactoredWeight joint_weight(const Action& action,
                                            const WeightTables& tables) const {
    std::vector<Expression> weights;
    for (const Participant& participant : action.participants) {
      if (participant.size() != 1 || participant[0].branches.size() != 1) {
        return {1, action_weight(action, tables)};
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

  MovePart tabulated(const Participant& participant, const WeightTable& table) {
    MovePart part{.branches = {}, .key = need(table.key)};
    std::vector<std::vector<MovePart::Enabled>> enabled(table.weights.front().size());
    for (const Command& command : participant) {
      for (const Branch& branch : command.branches) {
        const std::size_t index = part.branches.size();
        for (std::size_t key = 0; key < enabled.size(); ++key) {
          if (table.weights[index][key] > 0)
            enabled[key].push_back({index, table.weights[index][key]});
        }
        part.branches.push_back({need(0), 0, writes_of(branch, command.guard)});
      }
    }
    part.enabled = PackedLists{enabled};
    return part;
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
      } else if (const auto limited = as_limited_shift(assignment)) {
        const auto after = [&](double end) { return limited->limits.clamp(end + limited->shift); };
        write(Expression::variable(assignment.variable), limited->shift,
              variable.admits(after(before.low)) && variable.admits(after(before.high)));
        writes.back().limits = limited->limits;
      } else if (value.is_constant()) {
        write(0, value.value(), variable.admits(value.value()));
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
