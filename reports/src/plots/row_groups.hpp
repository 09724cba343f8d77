#pragma once

#include <span>
#include <string>
#include <vector>

#include <zerovar/coupling/study.hpp>

#include "plots/canvas.hpp"

namespace zerovar::detail {

/// The rows of one solver and one method, which look the same in every plot.
struct RowGroup {
  std::string solver{};
  Method method = Method::control;
  std::string name{};  ///< It names the solver only if there are several.
  Look look = 0;

  /// Those of the study's rows that belong here, in order.
  [[nodiscard]] std::vector<const StudyRow*> rows(const Study& study) const;
};

std::vector<RowGroup> row_groups(std::span<const Study* const> studies);
std::vector<RowGroup> row_groups(const Study& study);

}  // namespace zerovar::detail
