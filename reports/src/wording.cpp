#include "wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "digits.hpp"

namespace zerovar::detail {

std::string_view word_for(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::limit:
      return "limit";
    case Status::interrupted:
      return "interrupted";
    case Status::unreliable:
      return "unreliable";
    case Status::refused:
      return "refused";
  }
  return "";
}

std::string_view word_for(Verdict verdict) {
  switch (verdict) {
    case Verdict::holds:
      return "true";
    case Verdict::fails:
      return "false";
    case Verdict::undecided:
      return "undecided";
  }
  return "";
}

std::string_view method_text(Method method) {
  switch (method) {
    case Method::plain:
      return "plain Monte Carlo";
    case Method::control:
      return "martingale control";
    case Method::importance:
      return "importance sampling";
    case Method::numerical:
      return "numerical, with no simulation";
    case Method::minh_sorli:
      return "Minh and Sorli's estimator, from idle times";
    case Method::cramer:
      return "exponential tilting at Cramer's root";
    case Method::maximum:
      return "exact draws of the maximum";
    case Method::maximum_difference:
      return "exact draws of the maximum, less their level";
    case Method::maximum_control:
      return "exact draws of the maximum, with their level as a control";
    case Method::ladder:
      return "ladder heights";
    case Method::ladder_difference:
      return "ladder heights, less their level";
    case Method::ladder_control:
      return "ladder heights, with a control";
    case Method::ladder_controls:
      return "ladder heights, with two controls";
    case Method::simple:
      return "simple passages";
    case Method::overlapping:
      return "overlapping passages";
    case Method::automatic:
      break;
  }
  return "none";
}

std::string solver_text(const SolverSummary& solver) {
  if (solver.resolution == 0) return solver.name;
  return fmt::format("{}, resolution {}", solver.name, grouped_digits(solver.resolution));
}

std::string confidence_text(double confidence) {
  return fmt::format("at {:.10g}% confidence", 100 * confidence);
}

std::string elapsed_text(double seconds) {
  return fmt::format("{:.{}f} s", seconds, seconds < 1 ? 3 : 1);
}

std::string question_title(std::string_view name, std::string_view question) {
  return fmt::format("{}{}{}", name, name.empty() ? "" : ": ", question);
}

std::string constants_text(const Constants& constants) {
  std::string text;
  for (const auto& [name, value] : constants)
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", name, value);
  return text;
}

std::optional<double> number_in_text(const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  return text.empty() || *end != '\0' || !std::isfinite(value) ? std::nullopt
                                                               : std::optional{value};
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

const SolverSummary* solver_of(const Result& result) {
  return result.solver && result.method != Method::plain ? &*result.solver : nullptr;
}

const StudyRow* recommended_row(const Study& study) {
  return study.recommended ? &study.rows.at(*study.recommended) : nullptr;
}

bool plain_is_faster(const Study& study) {
  const StudyRow* best = recommended_row(study);
  const std::optional<double> plain = study.plain.seconds_to_target;
  return best != nullptr && plain && plain < best->seconds_to_target;
}

std::vector<std::string> all_warnings(const Result& result) {
  std::vector<std::string> warnings = result.warnings;
  if (!result.solver) return warnings;
  for (const std::string& warning : result.solver->warnings) {
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  }
  return warnings;
}

}  // namespace zerovar::detail
