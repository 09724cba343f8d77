#include <fmt/core.h>

#include "digits.hpp"
#include "summary.hpp"
#include "wording.hpp"

namespace zerovar::detail {
namespace {

bool is_exact(const Result& result) {
  return result.method == Method::numerical && result.interval.low == result.interval.high;
}

/// " +/- 0.58%", where the interval is narrow and even enough for that to be a fair summary.
std::string relative_error(Number estimate, const Interval& interval) {
  const Number below = estimate - interval.low;
  const Number above = interval.high - estimate;
  const double relative = (below + above) / 2 / estimate.abs();
  const bool is_fair = relative > 1e-8 && relative < 1 && below < 2 * above && above < 2 * below;
  return is_fair ? fmt::format(" +/- {}%", significant_digits(100 * relative, 2)) : "";
}

std::string estimate_text(const Result& result) {
  if (!result.estimate) return "none";
  return earned_digits(*result.estimate, result.interval) +
         (is_exact(result) ? " (exact)" : relative_error(*result.estimate, result.interval));
}

std::string interval_text(const Result& result) {
  if (!has_bound(result.interval)) return "none";
  const std::string ends = outward_digits(result.interval);
  if (result.method == Method::numerical) return ends + " bounds the solver's error";
  return ends + ' ' + confidence_text(result.confidence);
}

std::string_view status_text(Status status) {
  if (status == Status::limit) return "limit reached before the precision asked";
  if (status == Status::unreliable) return "unreliable: do not trust the interval";
  return word_for(status);
}

std::string stepping_text(const Stepping& stepping) {
  const std::string step = brief_digits(stepping.step, 3);
  if (stepping.bias == 0) return step + ", with no bias";
  return fmt::format("{}, with a bias of about {} that the interval allows for", step,
                     brief_digits(stepping.bias, 1));
}

void add_answer(Facts& facts, const Result& result) {
  if (result.verdict) facts.push_back({"verdict", std::string{word_for(*result.verdict)}});
  facts.push_back({"estimate", estimate_text(result)});
  if (!is_exact(result)) facts.push_back({"interval", interval_text(result)});
}

void add_work(Facts& facts, const Result& result) {
  facts.push_back({"method", std::string{method_text(result.method)}});
  if (const SolverSummary* solver = solver_of(result)) {
    facts.push_back({"solver", solver_text(*solver)});
  }
  if (!result.choice.empty()) facts.push_back({"choice", result.choice});
  if (result.method != Method::numerical) {
    facts.push_back(
        {"samples", fmt::format("{} ({} steps, seed {})", grouped_digits(result.samples),
                                grouped_digits(result.steps), result.seed)});
  }
  if (result.stepping) facts.push_back({"step", stepping_text(*result.stepping)});
  if (result.overlap_ratio) {
    facts.push_back(
        {"overlap", fmt::format("predicted to give {} times the variance of simple passages",
                                brief_digits(*result.overlap_ratio, 3))});
  }
  facts.push_back({"time", elapsed_text(result.seconds)});
}

}  // namespace

Facts facts_of(const Result& result) {
  if (result.status == Status::refused) return {{"refused", result.message}};

  Facts facts;
  add_answer(facts, result);
  if (result.method != Method::automatic) add_work(facts, result);
  if (result.status != Status::converged) {
    facts.push_back({"status", std::string{status_text(result.status)}});
  }
  for (const std::string& warning : all_warnings(result)) facts.push_back({"warning", warning});
  return facts;
}

}  // namespace zerovar::detail
