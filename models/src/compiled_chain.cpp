#include "compiled_chain.hpp"

#include <utility>

#include "chain_faults.hpp"

namespace zerovar::detail {
namespace {

/// Lists the expressions that the moves need. Until they are compiled, a move's "registers" are
/// positions in that list.
class MoveBuilder {
 public:
  Register need(Expression expression) {
    expressions_.push_back(std::move(expression));
    return static_cast<Register>(expressions_.size() - 1);
  }

  void add(const Action& action) {
    if (action.participants.size() == 1) {
      for (CompiledBranch& branch : branches_of(action.participants.front())) {
        moves_.push_back({std::move(branch), {}});
      }
      return;
    }
    const Expression weight = action_weight(action);
    if (weight.is(0)) return;
    Move move{{need(weight), {}}, {}};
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
  std::vector<CompiledBranch> branches_of(const Participant& participant) {
    std::vector<CompiledBranch> compiled;
    for (const Command& command : participant) {
      for (const Branch& branch : command.branches) {
        const Expression weight = select(command.guard, branch.weight, 0);
        if (!weight.is(0)) compiled.push_back({need(weight), writes_of(branch)});
      }
    }
    return compiled;
  }

  std::vector<Write> writes_of(const Branch& branch) {
    std::vector<Write> writes;
    for (const auto& [variable, value] : branch.assignments) {
      const auto is_itself = [target = variable](const Expression& expression) {
        return expression.op() == Op::variable && expression.index() == target;
      };
      const auto write = [&, target = variable](const Expression& source, double offset) {
        writes.push_back({static_cast<std::uint32_t>(target), need(source), offset});
      };
      const bool is_shift = (value.op() == Op::add || value.op() == Op::subtract) &&
                            is_itself(value.operands()[0]) && value.operands()[1].is_constant();
      if (is_shift) {
        write(value.operands()[0], (value.op() == Op::add ? 1 : -1) * value.operands()[1].value());
      } else if (value.is_constant()) {
        write(0, value.value());
      } else if (value.op() != Op::variable) {
        write(value, 0);
      } else if (!is_itself(value)) {
        write(value - 1, 1);  // A copy: the same jump may overwrite the variable that it reads.
      }
    }
    return writes;
  }

  std::vector<Expression> expressions_;
  std::vector<Move> moves_;
};

}  // namespace

CompiledChain compile(std::shared_ptr<const Chain> chain, std::span<const Expression> observed,
                      std::size_t extra_variables) {
  MoveBuilder builder;
  for (const Expression& expression : observed) builder.need(expression);
  const Register fault = builder.need(has_hidden_fault(*chain));
  for (const Action& action : chain->actions) builder.add(action);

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
