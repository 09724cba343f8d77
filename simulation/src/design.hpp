// How paths are run, and how one becomes a sample.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "approximation/approximation_data.hpp"
#include "diffusion/pace.hpp"
#include "methods.hpp"
#include "paths/batch.hpp"
#include "statistics/tally.hpp"

namespace zerovar::detail {

struct Design {
  std::shared_ptr<const Experiment> experiment;
  Method method = Method::plain;
  const ApproximationData* u = nullptr;  // A plain design with a u starts from its exits.
  double coefficient = 1;                // Of the control.
  Number unit = 1;                       // Of the samples.
  Pace pace{};
  double second_coefficient = 0;

  [[nodiscard]] const ProblemData& problem() const { return experiment->problem().data(); }
  /// Whether paths start from the exits of u's table.
  [[nodiscard]] bool uses_exits() const {
    return u != nullptr && u->exits && experiment->kind() != Experiment::Kind::window;
  }
  [[nodiscard]] bool has_grid() const { return u != nullptr && u->has_grid(); }
  /// Whether each sample lies in the range of the answer itself.
  [[nodiscard]] bool is_bare() const {
    return method == Method::plain || method == Method::maximum;
  }
  /// How the answer is made from the mean of the samples.
  [[nodiscard]] ExitSplit split() const {
    return (uses_exits() ? u->split : ExitSplit{}).in_units(unit);
  }
  /// For a cycle the companion is its length, and for a window the average over the short window.
  [[nodiscard]] Sample sample(const Outcome& outcome) const;
  /// For a diffusion: the value of the sample, and as its companion that of the partner's.
  [[nodiscard]] Sample with_partner(const Outcome& outcome) const {
    return {sample(outcome).value,
            sample({outcome.partner_reward, outcome.partner_martingale}).value};
  }
  /// A unit in which these paths' samples fit a double. It is the present one if that will do, and
  /// no smaller unless `may_shrink`.
  [[nodiscard]] Number unit_for(std::span<const Outcome> outcomes, bool may_shrink) const;
};

/// A first value for a ratio of cycles, so that the tally can watch the tail that matters.
double rough_ratio(const ExitSplit& split, std::span<const Sample> samples);

/// Throws MethodDoesNotApply if the method cannot work with this u, which is null under plain.
void check_applies(const Problem& problem, Method method, const ApproximationData* u);

inline Method suited_method(const Fit& fit) {
  return !fit.can_control() || (fit.is_lopsided && fit.can_steer()) ? Method::importance
                                                                    : Method::control;
}

/// With the coefficient 1.
Design design_of(Experiment experiment, Method method, const ApproximationData* u);

/// The state from which u's cycles start, if it has one.
std::optional<std::vector<double>> home_of(const ApproximationData& u);

}  // namespace zerovar::detail
