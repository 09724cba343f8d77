// A module of a protocol often has a command for each value of a few small variables, which serve
// as its program counter. Looking its weights up then spares every step all of its guards.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "chain/chain.hpp"
#include "expression/program.hpp"

namespace zerovar::detail {

struct WeightTable {
  Expression key;  // Numbers the values of those variables, from 0.
  /// By branch, through all the commands in order, and then by key. 0 where the guard fails.
  Columns weights;

  /// Of all the branches.
  [[nodiscard]] Expression total() const;
};

/// By participant. One has none if it acts alone, has few commands, or they read too much.
using WeightTables = std::vector<std::optional<WeightTable>>;
WeightTables weight_tables(const Action& action, std::span<const Variable> variables);

}  // namespace zerovar::detail
