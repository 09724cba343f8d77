#include "walk/walk_paths.hpp"

#include <cmath>

#include "expression/derivative.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

bool is_linear_in_value(const Expression& reward) {
  return !reads_more_than_value(reward) && switches_in(reward).empty() &&
         Derivatives{}.of(reward, Walk::kValue).is_constant();
}

std::string tilt_needs(const ProblemData& problem) {
  const bool is_up = problem.prospect->peak > problem.walk->start();
  if (problem.walk->has_heavy_tail(is_up ? 1 : -1))
    return "a light tail, but the steps toward the reward have no finite E exp(theta X)";
  return cramer_tilt(problem) != 0 ? "" : "a reward that lies against the walk's drift";
}

}  // namespace

double cramer_tilt(const ProblemData& problem) {
  const double direction = problem.prospect->peak > problem.walk->start() ? 1 : -1;
  const Expression discount = discount_of(problem);
  const double loss =
      discount.is_constant() ? -std::log(std::clamp(discount.value(), 1e-9, 1.0)) : 0;
  const double rate = problem.walk->decay_rate(direction, loss);
  return rate < kInfinity ? direction * rate : 0;
}

std::string walk_method_needs(Method method, const ProblemData& problem) {
  if (!problem.walk) return "a queue or a random walk";
  const Walk& walk = *problem.walk;
  if (problem.total() != nullptr)
    return method == Method::cramer ? tilt_needs(problem) : "the measure 'long-run'";
  const Expression reward = lasting_phase(problem).running;
  if (method == Method::minh_sorli) {
    if (!is_linear_in_value(reward)) return "the mean of w as the question, or of a + b*w";
    return walk.variance < kInfinity ? "" : "increments with a finite variance";
  }
  if (walk.has_heavy_tail(1)) return "a light tail, but " + obstacle_to_exact_draws(walk);
  if (walk.decay_rate(1) == kInfinity) return "a walk that can rise";
  return reads_more_than_value(reward) ? "a reward that does not read w'" : "";
}

}  // namespace zerovar::detail
