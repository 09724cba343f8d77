// What the reports and the command line must agree on.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <zerovar/coupling/study.hpp>
#include <zerovar/simulation/result.hpp>

namespace zerovar::detail {

inline std::string_view word_for(Method method) { return name_of(method); }
std::string_view word_for(Status status);
std::string_view word_for(Verdict verdict);

/// "martingale control".
std::string_view method_text(Method method);
/// "truncation, resolution 1,600", or the name alone of a solver that has no resolution.
std::string solver_text(const SolverSummary& solver);
/// "at 95% confidence".
std::string confidence_text(double confidence);
/// "0.050 s".
std::string elapsed_text(double seconds);
/// "name: question", or the question alone.
std::string question_title(std::string_view name, std::string_view question);
using Constants = std::map<std::string, std::string>;
/// "N=16, T=2".
std::string constants_text(const Constants& constants);
/// The title of a result, a solution or a study, with its constants in brackets.
std::string question_title(const auto& answer) {
  const std::string title = question_title(answer.name, answer.question);
  return answer.constants.empty() ? title : title + " (" + constants_text(answer.constants) + ")";
}
/// The value of a constant, if it is written as a plain number.
std::optional<double> number_in_text(const std::string& text);

std::string joined(const std::vector<std::string>& parts, std::string_view separator);

/// The solver that had a part in the result, or null.
const SolverSummary* solver_of(const Result& result);

inline bool is_refused(const Solution& solution) { return solution.status == Status::refused; }
inline bool is_refused(const Study& study) { return study.status == Status::refused; }

/// The study's recommended row, or null.
const StudyRow* recommended_row(const Study& study);
/// Whether plain simulation would reach the precision before the recommended row.
bool plain_is_faster(const Study& study);

/// The warnings of a result and of its solver, each once.
std::vector<std::string> all_warnings(const Result& result);

}  // namespace zerovar::detail
