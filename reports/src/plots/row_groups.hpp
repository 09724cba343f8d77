#pragma once

#include <span>
#include <string>
#include <vector>

#include <zerovar/coupling/study.hpp>

#include "plots/chart.hpp"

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

inline std::optional<Observed> time_of(const StudyRow& row) {
  return row.seconds_to_target ? std::optional{Observed{*row.seconds_to_target}} : std::nullopt;
}

inline Chart::Point row_point(const StudyRow& row, Observed x, Observed y) {
  return {.x = x, .y = y, .is_unreliable = row.result.status == Status::unreliable};
}

std::vector<RowGroup> row_groups(std::span<const Study* const> studies);
std::vector<RowGroup> row_groups(const Study& study);

}  // namespace zerovar::detail
