#include <zerovar/reports/report.hpp>

#include "layout.hpp"
#include "summary.hpp"
#include "wording.hpp"

namespace zerovar {

std::string to_text(const Result& result) {
  return detail::report_heading("", detail::question_title(result)) +
         detail::report_rows(detail::facts_of(result));
}

std::string to_text(std::span<const Result> results) {
  const detail::Table table = detail::table_of(results);
  return detail::report_table(table) + '\n' + detail::report_rows(detail::facts_of(results));
}

std::string to_text(const Solution& solution) {
  std::string text = detail::report_heading("", detail::question_title(solution)) +
                     detail::report_rows(detail::facts_of(solution));
  const detail::Table table = detail::table_of(solution);
  if (!table.rows.empty()) text += '\n' + detail::report_table(table);
  return text;
}

std::string to_text(const Study& study) {
  std::string text = detail::report_heading("", detail::question_title(study));
  const detail::Table table = detail::table_of(study);
  if (!table.rows.empty()) text += detail::report_table(table) + '\n';
  return text + detail::report_rows(detail::facts_of(study));
}

}  // namespace zerovar
