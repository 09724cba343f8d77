#include "plots/row_groups.hpp"

#include <algorithm>
#include <array>

#include "wording.hpp"

namespace zerovar::detail {
namespace {

bool belongs_to(const StudyRow& row, const RowGroup& group) {
  const SolverSummary* solver = solver_of(row.result);
  return solver != nullptr && solver->name == group.solver && row.result.method == group.method;
}

}  // namespace

std::vector<const StudyRow*> RowGroup::rows(const Study& study) const {
  std::vector<const StudyRow*> own;
  for (const StudyRow& row : study.rows) {
    if (belongs_to(row, *this)) own.push_back(&row);
  }
  return own;
}

std::vector<RowGroup> row_groups(std::span<const Study* const> studies) {
  std::vector<RowGroup> groups;
  bool has_several_solvers = false;
  for (const Study* study : studies) {
    for (const StudyRow& row : study->rows) {
      const auto is_home = [&](const RowGroup& group) { return belongs_to(row, group); };
      if (solver_of(row.result) == nullptr || std::ranges::any_of(groups, is_home)) continue;
      groups.push_back({row.result.solver->name, row.result.method, "", groups.size()});
      has_several_solvers |= groups.back().solver != groups.front().solver;
    }
  }
  for (RowGroup& group : groups) {
    group.name = word_for(group.method);
    if (has_several_solvers) group.name += " with " + group.solver;
  }
  return groups;
}

std::vector<RowGroup> row_groups(const Study& study) { return row_groups(std::array{&study}); }

}  // namespace zerovar::detail
