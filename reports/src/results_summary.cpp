// Many results in one table, as a sweep of constants gives them.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "digits.hpp"
#include "summary.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

/// Each once, in the order in which they first come.
std::vector<std::string> question_titles(std::span<const Result> results) {
  std::vector<std::string> titles;
  for (const Result& result : results) {
    std::string title = question_title(result.name, result.question);
    if (std::ranges::count(titles, title) == 0) titles.push_back(std::move(title));
  }
  return titles;
}

/// Its name, or else its number among the questions.
std::string short_title(const Result& result, const std::vector<std::string>& titles) {
  if (!result.name.empty()) return result.name;
  return fmt::format("({})", std::ranges::find(titles, result.question) - titles.begin() + 1);
}

std::vector<std::string> answer_cells(const Result& result) {
  if (!result.estimate) return {kUnknownCell, kUnknownCell, kUnknownCell};
  return {earned_digits(*result.estimate, result.interval),
          has_bound(result.interval) ? outward_digits(result.interval) : kUnknownCell,
          elapsed_text(result.seconds)};
}

}  // namespace

Table table_of(std::span<const Result> results) {
  const std::vector<std::string> titles = question_titles(results);
  const bool has_verdicts =
      std::ranges::any_of(results, [](const Result& one) { return one.verdict.has_value(); });
  std::set<std::string> constants;
  for (const Result& result : results) {
    for (const auto& [name, value] : result.constants) constants.insert(name);
  }
  Table table{.word_columns = titles.size() > 1 ? 1U : 0U};
  if (titles.size() > 1) table.header.emplace_back("question");
  table.header.insert(table.header.end(), constants.begin(), constants.end());
  table.header.insert(table.header.end(), {"estimate", "interval", "time", "method"});
  if (has_verdicts) table.header.emplace_back("verdict");

  for (const Result& result : results) {
    Table::Row& row = table.rows.emplace_back();
    if (titles.size() > 1) row.cells.push_back(short_title(result, titles));
    for (const std::string& name : constants)
      row.cells.push_back(result.constants.contains(name) ? result.constants.at(name)
                                                          : kUnknownCell);
    std::ranges::move(answer_cells(result), std::back_inserter(row.cells));
    row.cells.emplace_back(result.estimate ? word_for(result.method) : kUnknownCell);
    if (has_verdicts)
      row.cells.emplace_back(result.verdict ? word_for(*result.verdict) : kUnknownCell);
    if (result.status == Status::converged) continue;
    row.mark = kUnreliableMark;
    table.key = fmt::format("{} falls short of what was asked; see below", kUnreliableMark);
  }
  return table;
}

Facts facts_of(std::span<const Result> results) {
  const std::vector<std::string> titles = question_titles(results);
  Facts facts;
  for (std::size_t i = 0; i < titles.size(); ++i)
    facts.push_back(
        {"question", titles.size() > 1 ? fmt::format("({}) {}", i + 1, titles[i]) : titles[i]});
  if (!results.empty()) facts.push_back({"intervals", confidence_text(results.front().confidence)});
  for (const Result& result : results) {
    const std::string row = (titles.size() > 1 ? short_title(result, titles) + " at " : "") +
                            constants_text(result.constants);
    for (const auto& [label, value] : facts_of(result)) {
      if (label == "refused" || label == "status" || label == "warning")
        facts.push_back({label, fmt::format("{}: {}", row, value)});
    }
  }
  return facts;
}

}  // namespace zerovar::detail
