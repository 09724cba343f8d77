// What was seen of a process for which there is no model.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "chain/chain.hpp"

namespace zerovar::detail {

struct ObservedPath {
  /// Passages are timed from the state that their starts make up.
  std::vector<Variable> variables;
  std::vector<double> states{};  // Row by row.
  /// When each row's state was entered. Empty if each row is one step.
  std::vector<double> times{};
  /// Whether the rows are jumps at uneven times, and not steps.
  bool is_timed = false;
  /// The first row of each of the independent paths.
  std::vector<std::size_t> first_rows{};

  [[nodiscard]] std::size_t rows() const { return states.size() / variables.size(); }
  [[nodiscard]] std::span<const double> state(std::size_t row) const {
    return std::span{states}.subspan(row * variables.size(), variables.size());
  }
  [[nodiscard]] double time(std::size_t row) const {
    return times.empty() ? static_cast<double>(row) : times[row];
  }
};

}  // namespace zerovar::detail
