#include <fmt/core.h>

#include <cmath>

#include <zerovar/reports/report.hpp>

#include "digits.hpp"
#include "layout.hpp"
#include "wording.hpp"

namespace zerovar {
namespace {

using detail::grouped_digits;
using detail::report_row;

bool is_exact(const Result& result) {
  return result.method == Method::numerical && result.interval.low == result.interval.high;
}

bool has_bound(const Interval& interval) {
  return std::isfinite(interval.low) || std::isfinite(interval.high);
}

/// " +/- 0.58%", where the interval is narrow and even enough for that to be a fair summary.
std::string relative_error(double estimate, const Interval& interval) {
  const double below = estimate - interval.low;
  const double above = interval.high - estimate;
  const double relative = (below + above) / 2 / std::abs(estimate);
  const bool is_fair = relative > 1e-8 && relative < 1 && below < 2 * above && above < 2 * below;
  return is_fair ? fmt::format(" +/- {}%", detail::significant_digits(100 * relative, 2)) : "";
}

std::string estimate_text(const Result& result) {
  if (!result.estimate) return "none";
  return detail::earned_digits(*result.estimate, result.interval) +
         (is_exact(result) ? " (exact)" : relative_error(*result.estimate, result.interval));
}

std::string interval_text(const Result& result) {
  if (!has_bound(result.interval)) return "none";
  const std::string ends = detail::outward_digits(result.interval);
  if (result.method == Method::numerical) return ends + " bounds the solver's error";
  return fmt::format("{} at {:.10g}% confidence", ends, 100 * result.confidence);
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
    case Method::automatic:
      break;
  }
  return "none";
}

std::string_view status_text(Status status) {
  if (status == Status::limit) return "limit reached before the precision asked";
  if (status == Status::unreliable) return "unreliable: do not trust the interval";
  return detail::word_for(status);
}

std::string answer_rows(const Result& result) {
  std::string rows;
  if (result.verdict) rows += report_row("verdict", detail::word_for(*result.verdict));
  rows += report_row("estimate", estimate_text(result));
  if (!is_exact(result)) rows += report_row("interval", interval_text(result));
  return rows;
}

std::string work_rows(const Result& result) {
  std::string rows = report_row("method", method_text(result.method));
  if (result.solver && result.method != Method::plain) {
    rows += report_row("solver", fmt::format("{}, resolution {}", result.solver->name,
                                             grouped_digits(result.solver->resolution)));
  }
  if (result.method != Method::numerical) {
    rows +=
        report_row("samples", fmt::format("{} ({} steps, seed {})", grouped_digits(result.samples),
                                          grouped_digits(result.steps), result.seed));
  }
  const int decimals = result.seconds < 1 ? 3 : 1;
  return rows + report_row("time", fmt::format("{:.{}f} s", result.seconds, decimals));
}

}  // namespace

std::string to_text(const Result& result) {
  std::string text = detail::report_heading(result.name, result.question);
  if (result.status == Status::refused) return text + report_row("refused", result.message);

  text += answer_rows(result);
  if (result.method != Method::automatic) text += work_rows(result);
  if (result.status != Status::converged) text += report_row("status", status_text(result.status));
  for (const std::string& warning : detail::all_warnings(result)) {
    text += report_row("warning", warning);
  }
  return text;
}

}  // namespace zerovar
