// A large model of which each jump changes little. Evaluating only what changed, one path at a
// time, then beats evaluating everything in vector code.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "compiled_chain.hpp"
#include "program_graph.hpp"

namespace zerovar::detail {

struct SparseChain {
  /// Null unless a step would cost less than `dense_work`. The program reads `extra_variables`
  /// after the chain's own.
  static std::shared_ptr<const SparseChain> if_quicker(const CompiledChain& compiled,
                                                       std::size_t extra_variables,
                                                       double dense_work);

  /// Who needs to know of a change in a value.
  struct Use {
    std::optional<Register> output{};
    std::vector<std::uint32_t> moves{};  // Those of which it is the weight.
  };

  ProgramGraph graph;
  std::size_t variables;                        // The extra ones included.
  std::vector<Use> uses{};                      // By value.
  std::vector<std::vector<ValueId>> written{};  // The variables that each move may change.
  double work_per_step = 0;                     // In units of about a nanosecond.
};

}  // namespace zerovar::detail
