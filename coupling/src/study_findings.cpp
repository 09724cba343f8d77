#include "study_findings.hpp"

#include <boost/math/statistics/linear_regression.hpp>
#include <boost/math/statistics/univariate_statistics.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

#include "units.hpp"

namespace zerovar::detail {
namespace {

std::optional<Observed> solver_error_of(const StudyRow& row, const Reference& reference) {
  const auto& solver = row.result.solver;
  if (!solver || !solver->value || !is_finite(reference.value)) return std::nullopt;
  const Number error = (*solver->value - reference.value).abs();
  const Number doubt =
      std::max({reference.interval.high - reference.value, reference.value - reference.interval.low,
                1e-15 * reference.value.abs()});
  if (!is_finite(doubt)) return std::nullopt;
  return error > 2 * doubt ? Observed{error} : Observed{error + doubt, true};
}

/// Where the samples showed too little, the predicted variance of plain simulation stands in.
std::optional<Number> baseline_of(const StudyRow& plain) {
  const bool is_seen = plain.variance && !plain.variance->is_bound;
  if (is_seen && plain.result.status == Status::converged) return plain.variance->value;
  return plain.predicted_variance;
}

/// Nothing from samples that cannot be trusted, or from a bound too wide to show any gain.
std::optional<Observed> ratio_of(const StudyRow& row, Number baseline) {
  if (!row.variance || row.variance->value == 0 || row.result.status == Status::unreliable)
    return std::nullopt;
  const Observed ratio{baseline / row.variance->value, row.variance->is_bound};
  return ratio.is_bound && ratio.value < 1 ? std::nullopt : std::optional{ratio};
}

std::optional<Slope> fit_slope(const Study& study, const std::string& solver, Method method) {
  const auto is_seen = [](const std::optional<Observed>& quantity) {
    return quantity && !quantity->is_bound && quantity->value > 0;
  };
  std::vector<double> errors;
  std::vector<double> variances;
  for (const StudyRow& row : study.rows) {
    const Result& result = row.result;
    if (!result.solver || result.solver->name != solver || result.method != method) continue;
    if (result.status != Status::converged || !is_seen(row.solver_error) || !is_seen(row.variance))
      continue;
    errors.push_back(row.solver_error.value_or(Observed{}).value.log());
    variances.push_back(row.variance.value_or(Observed{}).value.log());
  }
  // Errors within a factor of two of each other say nothing about a slope.
  if (errors.empty() || std::ranges::max(errors) - std::ranges::min(errors) < 0.7)
    return std::nullopt;

  const auto [level, slope] =
      boost::math::statistics::simple_ordinary_least_squares(errors, variances);
  Slope found{.solver = solver, .method = method, .slope = slope, .points = errors.size()};
  if (errors.size() == 2) return found;
  double misfit = 0;
  for (std::size_t i = 0; i < errors.size(); ++i)
    misfit += std::pow(variances[i] - level - slope * errors[i], 2);
  const auto count = static_cast<double>(errors.size());
  found.std_error =
      std::sqrt(misfit / (count - 2) / (count * boost::math::statistics::variance(errors)));
  return found;
}

void add_slopes(Study& study) {
  std::vector<std::pair<std::string, Method>> fitted;
  for (const StudyRow& row : study.rows) {
    if (!row.result.solver) continue;
    const std::pair series{row.result.solver->name, row.result.method};
    if (std::ranges::count(fitted, series) > 0) continue;
    fitted.push_back(series);
    if (auto slope = fit_slope(study, series.first, series.second))
      study.slopes.push_back(*std::move(slope));
  }
}

}  // namespace

void add_findings(Study& study) {
  const std::optional<Number> baseline = baseline_of(study.plain);
  if (baseline) study.plain.variance_ratio = Observed{1};
  double soonest = kInfinity;
  for (std::size_t index = 0; index < study.rows.size(); ++index) {
    StudyRow& row = study.rows[index];
    if (study.reference) row.solver_error = solver_error_of(row, *study.reference);
    if (baseline) row.variance_ratio = ratio_of(row, *baseline);
    const double seconds = row.seconds_to_target.value_or(kInfinity);
    if (row.result.status == Status::converged && seconds < soonest) {
      soonest = seconds;
      study.recommended = index;
    }
  }
  add_slopes(study);
}

}  // namespace zerovar::detail
