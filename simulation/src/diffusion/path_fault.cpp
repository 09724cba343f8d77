#include "diffusion/path_fault.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "methods.hpp"

namespace zerovar::detail {
namespace {

bool is_all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

/// An infinity with finite values beside it, unlike the overflow of a path that blows up.
bool has_pole(const Expression& value, std::span<const double> moment) {
  const auto is_finite_beside = [&](double shift) {
    std::vector<double> beside(moment.begin(), moment.end());
    for (double& part : beside) part += shift * (1 + std::abs(part));
    return std::abs(evaluate(value, beside)) < 1e100;
  };
  return std::isinf(evaluate(value, moment)) && (is_finite_beside(1e-3) || is_finite_beside(-1e-3));
}

void check_coefficients(const Diffusion& diffusion, std::span<const double> moment) {
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    const Equation& equation = diffusion.equations[i];
    for (const auto& [name, value] : {std::pair{"drift", equation.motion.drift},
                                      std::pair{"noise", sum(equation.motion.noise)}}) {
      const bool is_infinite = has_pole(value, moment);
      if (!is_infinite && !std::isnan(evaluate(value, moment))) continue;
      throw PathFault{error_at(
          equation.place,
          fmt::format("the {} of '{}' is {} {}; keep paths from there with 'until' or "
                      "'reflect', or guard the formula with max()",
                      name, diffusion.variables[i].name, is_infinite ? "infinite" : "not a number",
                      describe_moment(diffusion, moment)))};
    }
  }
}

void check_formulas(const Course& course, std::span<const double> moment,
                    const Expression& reward) {
  const ProblemData& problem = course.problem();
  const auto is_faulty = [&](const Expression& value) {
    return !std::isfinite(evaluate(value, moment));
  };
  const std::string where = "is not finite " + describe_moment(*problem.diffusion, moment);
  if (is_faulty(reward)) throw PathFault{error_at(problem.question.place, "the reward " + where)};
  if (is_faulty(discount_of(problem)))
    throw PathFault{error_at(problem.question.place, "the discount rate " + where)};
  if (course.fit == nullptr || !is_faulty(course.fit->u + course.fit->drift.value())) return;
  if (course.fit->origin != Fit::Origin::user)
    throw MethodDoesNotApply{message_at(problem.question.place, "the solver's u " + where)};
  throw PathFault{
      error_at(problem.question.advice.place, "the approximation, or a derivative, " + where)};
}

}  // namespace

void throw_path_fault(const Course& course, const FaultyStep& step) {
  const auto& [last, trial, end] = step;
  const ProblemData& problem = course.problem();
  const Diffusion& diffusion = *problem.diffusion;
  const Phase& phase = course.experiment->phases().front();
  check_coefficients(diffusion, last);
  std::vector<double> later = last;  // A step reads its coefficients at a time within it.
  later.back() = end.back();
  check_coefficients(diffusion, later);
  if (is_all_finite(as_written(diffusion, trial))) check_coefficients(diffusion, trial);
  const bool has_blown_up = !is_all_finite(as_written(diffusion, end));
  if (has_blown_up) {
    throw PathFault{error_at(problem.question.place,
                             "a path blows up: it is no longer finite one step after it was " +
                                 describe_moment(diffusion, last))};
  }
  check_formulas(course, last, phase.running);
  const bool is_at_horizon = end.back() >= phase.length * (1 - 1e-12);
  check_formulas(course, end, is_at_horizon ? course.experiment->measure().terminal : phase.exit);
  throw PathFault{
      error_at(problem.question.place,
               "the weighted rewards of a path are not finite " + describe_moment(diffusion, end))};
}

}  // namespace zerovar::detail
