#include <fmt/core.h>

#include <zerovar/reports/report.hpp>

#include "digits.hpp"
#include "layout.hpp"

namespace zerovar {
namespace {

using detail::report_row;

std::string variable_lines(const std::vector<Model::Variable>& variables) {
  std::string lines;
  for (const auto& [name, range, start] : variables) {
    lines += fmt::format("{} : {} init {}\n", name, range, start);
  }
  return lines;
}

/// Separated by commas, on as many lines as it takes.
std::string name_lines(const std::vector<std::string>& names) {
  constexpr std::size_t kWidth = 66;
  std::string lines;
  std::size_t line_start = 0;
  for (const std::string& name : names) {
    if (!lines.empty()) {
      const bool fits = lines.size() - line_start + name.size() < kWidth;
      lines += fits ? ", " : ",\n";
      if (!fits) line_start = lines.size();
    }
    lines += name.empty() ? "(unnamed)" : name;
  }
  return lines;
}

std::string chain_rows(const Model& model) {
  return report_row("commands", detail::grouped_digits(model.commands)) +
         report_row("actions", name_lines(model.actions)) +
         report_row("labels", name_lines(model.labels)) +
         report_row("rewards", name_lines(model.rewards));
}

std::string query_text(const Query& query) {
  return detail::report_heading(query.name, query.question) +
         (query.problem ? report_row("status", "ready") : report_row("refused", query.refusal));
}

}  // namespace

std::string to_text(const Model& model) {
  std::string text = detail::report_heading("", model.type + " model");
  text += report_row("variables", variable_lines(model.variables));
  if (!model.description.empty()) {
    text += report_row("about", model.description);
  } else {
    text += model.type == "diffusion" ? report_row("noises", name_lines(model.noises))
                                      : chain_rows(model);
  }
  for (const Query& query : model.queries) text += '\n' + query_text(query);
  return text;
}

}  // namespace zerovar
