#include <algorithm>

#include <zerovar/reports/report.hpp>

#include "page.hpp"
#include "plots/figures.hpp"
#include "summary.hpp"
#include "wording.hpp"

namespace zerovar {
namespace {

using detail::facts_of;
using detail::html_facts;
using detail::html_figures;
using detail::html_section;
using detail::html_table;
using detail::question_title;

bool is_same_question(const auto& one, const auto& other) {
  return one.name == other.name && one.question == other.question;
}

std::string result_html(const Result& result, std::span<const Solution> solutions) {
  std::string html = html_facts(facts_of(result));
  if (result.status == Status::refused) return html;
  html = detail::html_side_by_side(html, html_figures({detail::answer_figure(result)}));
  const auto solution = std::ranges::find_if(
      solutions, [&](const Solution& other) { return is_same_question(result, other); });
  if (solution != solutions.end()) html += html_figures(detail::solution_figures(*solution));
  return html;
}

std::string solution_html(const Solution& solution) {
  std::string html = html_facts(facts_of(solution)) + html_table(detail::table_of(solution));
  if (!detail::is_refused(solution)) html += html_figures(detail::solution_figures(solution));
  return html;
}

std::string study_html(const Study& study) {
  std::string html = html_facts(facts_of(study));
  if (!study.rows.empty()) {
    html += html_figures({detail::variance_figure(study), detail::time_figure(study)});
  }
  html += html_table(detail::table_of(study));
  if (!study.rows.empty()) html += html_figures(detail::interval_figures(study));
  if (study.solution) html += html_figures(detail::solution_figures(*study.solution));
  return html;
}

/// A section for each question that was answered at several values of constants.
template <class Answer>
std::string sweeps_html(std::span<const Answer> answers) {
  std::vector<std::vector<const Answer*>> sweeps;
  for (const Answer& answer : answers) {
    if (answer.constants.empty()) continue;
    const auto is_its_own = [&](const auto& sweep) {
      return is_same_question(answer, *sweep.front());
    };
    const auto found = std::ranges::find_if(sweeps, is_its_own);
    (found == sweeps.end() ? sweeps.emplace_back() : *found).push_back(&answer);
  }
  std::string html;
  for (const std::vector<const Answer*>& sweep : sweeps) {
    if (sweep.size() < 2) continue;
    html += html_section(question_title(sweep.front()->name, sweep.front()->question),
                         html_figures(detail::sweep_figures(sweep)));
  }
  return html;
}

}  // namespace

std::string to_html(std::span<const Result> results, std::span<const Solution> solutions) {
  if (!results.empty() && !results.front().constants.empty()) {
    const std::string table = html_table(detail::table_of(results)) + html_facts(facts_of(results));
    return detail::html_page("Estimates", sweeps_html(results) + html_section("All values", table));
  }
  std::string html;
  for (const Result& result : results) {
    html +=
        html_section(question_title(result.name, result.question), result_html(result, solutions));
  }
  return detail::html_page("Estimates", html);
}

std::string to_html(std::span<const Solution> solutions) {
  std::string html;
  for (const Solution& solution : solutions) {
    html += html_section(question_title(solution), solution_html(solution));
  }
  return detail::html_page("Approximate solutions", html);
}

std::string to_html(std::span<const Study> studies) {
  std::string html = sweeps_html(studies);
  for (const Study& study : studies) html += html_section(question_title(study), study_html(study));
  return detail::html_page("What a better approximation buys", html);
}

}  // namespace zerovar
