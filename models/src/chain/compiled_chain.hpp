// A chain as a program that gives, for a block of states, the weight and effect of every move.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "chain/chain.hpp"
#include "chain/state_codec.hpp"
#include "expression/packed_lists.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

/// No path lives to pass the largest integer by shifts of up to this size.
inline constexpr double kLargestSmallShift = 127;

/// variable = source + offset, held within `limits`. The source is the variable itself or no
/// variable at all, so the writes of one jump can be made one after another.
struct Write {
  std::uint32_t variable;
  Register source;
  double offset;
  bool is_safe = false;  // Whether the guard keeps the variable in its range.
  Range limits{};

  [[nodiscard]] double value(std::span<const Lanes<double>> registers, std::size_t lane) const {
    return std::clamp(registers[source][lane] + offset, limits.low, limits.high);
  }
};

struct CompiledBranch {
  // Its weight is `scale` times this register, which is zero where the branch is not enabled.
  Register weight;
  double scale;
  std::vector<Write> writes;
};

/// One participant's branches in a synchronised move.
struct MovePart {
  struct Enabled {
    std::size_t branch;
    double weight;
  };

  std::vector<CompiledBranch> branches;
  /// If it has a WeightTable, the key to `enabled`. The branches' own weights are then unused.
  std::optional<Register> key{};
  PackedLists<Enabled> enabled{};
};

/// One way to jump: make `writes`, then one branch of each of `parts`, chosen in proportion to its
/// weight. Only synchronised actions have parts; they are kept apart because their combinations
/// can be exponentially many.
struct Move : CompiledBranch {
  std::vector<MovePart> parts;
  bool may_be_negative;  // As far as the variables' ranges tell.
  std::size_t action;    // Its index in the chain.
  bool is_safe = true;   // Whether all its writes are, those of its parts included.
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
