#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "approximation/value_table.hpp"
#include "chain/row_table.hpp"

namespace zerovar::detail {

/// The strongly connected components of the states that are inside. Jumps between components go
/// to ones with lower numbers.
struct Components {
  std::vector<StateId> states;  // Component by component.
  std::vector<std::size_t> starts{0};
  std::vector<StateId> number;  // Of each state's component; kNoState if it is not inside.

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const StateId> operator[](std::size_t index) const {
    return std::span{states}.subspan(starts[index], starts[index + 1] - starts[index]);
  }
};

Components find_components(const RowTable& table, std::span<const Role> roles);

}  // namespace zerovar::detail
