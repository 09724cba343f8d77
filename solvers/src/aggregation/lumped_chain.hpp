// A chain on lumps. Its rates and rewards are averages over the visits to each lump, weighted as
// the model's own paths would spend their time. A lump that was not visited has those of the first
// state in it that a jump could reach.
#pragma once

#include <span>
#include <vector>

#include "aggregation/lumping.hpp"
#include "approximation/value_table.hpp"
#include "budget.hpp"
#include "chain/row_table.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

struct LumpedChain {
  /// States that end a path are lumped apart from those that do not, so a lump can have several
  /// nodes. The start is node 0.
  RowTable rows;
  std::vector<std::size_t> lumps;  // Of each node.
  std::vector<ValueTable> phases;  // Not yet solved.
};

/// What is lumped.
struct LumpedQuestion {
  const Chain* chain;
  std::span<const Jump> jumps;
  std::vector<Phase> phases;  // To the end.
  std::optional<Expression> discount;
  std::vector<double> start;
};

LumpedChain lump(const LumpedQuestion& question, const Lumping& lumping,
                 std::span<const Visits> pilots, Budget& budget);

}  // namespace zerovar::detail
