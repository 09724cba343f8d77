#include "paths/roulette.hpp"

#include <cmath>

namespace zerovar::detail {
namespace {

/// The weight below which what is still to come no longer matters.
Number least_weight(Number earned, const Experiment& experiment) {
  constexpr double kFarDown = 1e-40;
  const ProblemData& problem = experiment.problem().data();
  if (earned == 0) return kFarDown;
  // The user's own u is not held to the answer's range.
  if (problem.range.is_bounded() && problem.question.advice.formulas.empty())
    return 1e-6 * earned.abs() / problem.range.magnitude();
  const double exit =
      problem.chain ? range_of(experiment.phases().back().exit, *problem.chain).magnitude() : 0;
  return kFarDown * (std::isfinite(exit) && exit > earned.abs() ? earned.abs() / exit : Number{1});
}

}  // namespace

Number Roulette::play_on(Number weight, Number earned, const Experiment& experiment, Draws& draws) {
  constexpr double kThinning = 16;
  if (experiment.measure().is_sure_to_end || weight == 0) return weight;
  if (!is_thinned_) {
    is_thinned_ = true;
    if (draws.next()[0] * kThinning >= 1) return 0;
    least_ = least_weight(earned, experiment);
    return weight * kThinning;
  }
  if (weight >= least_) return weight;
  is_deep_ = true;
  const Number raised = 4 * least_;
  return draws.next()[0] * raised < weight ? raised : Number{};
}

}  // namespace zerovar::detail
