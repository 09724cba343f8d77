// A chain as a program that gives, for a block of states, the weight and effect of every move.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "chain/chain.hpp"
#include "chain/state_codec.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

/// No path lives to pass the largest integer by shifts of up to this size.
inline constexpr double kLargestSmallShift = 127;

/// variable = source + offset. The source is the variable itself or no variable at all, so the
/// writes of one jump can be made one after another.
struct Write {
  std::uint32_t variable;
  Register source;
  double offset;
  bool is_safe = false;  // Whether the guard keeps the variable in its range.
};

struct CompiledBranch {
  // Its weight is `scale` times this register, which is zero where the branch is not enabled.
  Register weight;
  double scale;
  std::vector<Write> writes;
};

/// One way to jump: make `writes`, then one branch of each of `parts`, chosen in proportion to its
/// weight. Only synchronised actions have parts; they are kept apart because their combinations
/// can be exponentially many.
struct Move : CompiledBranch {
  std::vector<std::vector<CompiledBranch>> parts;
  bool may_be_negative;  // As far as the variables' ranges tell.
  std::size_t action;    // Its index in the chain.
};

struct CompiledChain {
  std::shared_ptr<const Chain> chain;
  StateCodec codec;
  Program program;
  std::vector<Move> moves;
  /// Nonzero where a command is faulty in a way that the moves' weights do not show.
  Register fault;
  /// Where the caller's own expressions end up.
  std::vector<Register> observed;
};

/// `observed` are computed along with the moves. They may read `extra_variables` more variables,
/// numbered after the chain's.
CompiledChain compile(std::shared_ptr<const Chain> chain, std::span<const Expression> observed,
                      std::size_t extra_variables = 0);

}  // namespace zerovar::detail
