#include "wording.hpp"

#include <algorithm>

namespace zerovar::detail {

std::string_view word_for(Method method) {
  switch (method) {
    case Method::automatic:
      return "auto";
    case Method::plain:
      return "plain";
    case Method::control:
      return "control";
    case Method::importance:
      return "importance";
    case Method::numerical:
      return "numerical";
  }
  return "";
}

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

std::vector<std::string> all_warnings(const Result& result) {
  std::vector<std::string> warnings = result.warnings;
  if (!result.solver) return warnings;
  for (const std::string& warning : result.solver->warnings) {
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  }
  return warnings;
}

}  // namespace zerovar::detail
