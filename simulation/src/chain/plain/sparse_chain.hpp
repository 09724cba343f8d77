// A large model of which each jump changes little. Evaluating only what changed, one path at a
// time, then beats evaluating everything in vector code.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "chain/compiled_chain.hpp"
#include "expression/program_graph.hpp"

namespace zerovar::detail {

struct SparseChain {
  /// Null unless a step would cost less than `dense_work`. The program reads `extra_variables`
  /// after the chain's own.
  static std::shared_ptr<const SparseChain> if_quicker(const CompiledChain& compiled,
                                                       std::size_t extra_variables,
                                                       double dense_work);

  ProgramGraph graph;
  std::size_t variables;  // The extra ones included.
  // By value.
  std::vector<Register> outputs{};     // Where the block needs it, or 0 if nowhere.
  PackedLists<std::uint32_t> moves{};  // Those of which it is the weight.
  PackedLists<ValueId> written{};      // By move: the variables that it may change.
  double work_per_step = 0;            // In units of about a nanosecond.
};

}  // namespace zerovar::detail
