// Chooses, from pilot paths that the estimate does not reuse, what kind of path to run and with
// what coefficient.
#pragma once

#include <optional>
#include <string>

#include "sampler.hpp"
#include "survey.hpp"

namespace zerovar::detail {

class Designer {
 public:
  /// `u` is null for the plain method. A pilot gives up on paths that take over `work_per_path`.
  /// Windows have at least `window_steps` steps.
  Designer(Problem problem, Method method, const ApproximationData* u, Run& run,
           double work_per_path, double window_steps = 0);

  /// Throws MethodDoesNotApply.
  Design first();
  /// For a long-run average: windows of about this many steps.
  Design windows(double steps);
  /// For when a cycle turns out not to end. Throws MethodDoesNotApply if the method needs cycles.
  Design without_cycles();
  /// For a diffusion: the same paths in this many times the steps.
  Design with_more_steps(Design design, double factor);

  /// The steps that the last windows were meant to take.
  [[nodiscard]] double window_steps() const { return window_steps_; }
  [[nodiscard]] bool has_one_class() const { return survey_ && survey_->is_irreducible; }
  [[nodiscard]] double work() const { return work_; }
  /// Why no number of samples would make the result trustworthy, or "".
  [[nodiscard]] const std::string& doubt() const { return doubt_; }
  /// Whether a pilot with more work to spend might have found a better design.
  [[nodiscard]] bool was_hurried() const { return was_hurried_; }

 private:
  [[nodiscard]] Design design(Experiment experiment) const {
    Design made = design_of(std::move(experiment), method_, u_);
    made.pace = pace_;
    return made;
  }
  /// Whether the control has a coefficient to fit. An exact u needs none, and a formula is taken as
  /// it is.
  [[nodiscard]] bool needs_fit() const {
    return method_ == Method::control && !u_->is_exact && !u_->is_formula && !u_->is_all_fit();
  }
  const Survey& surveyed();
  SlowChange unsolved_slow_change();
  std::optional<Design> cycles();
  /// Nothing if a path was too long or never ended.
  std::optional<std::vector<Outcome>> pilot(const Design& design, double work_per_path);
  Design fitted(Design design);
  Design for_walk();
  Design with_level_controls(Design design);

  Problem problem_;
  Method method_;
  const ApproximationData* u_;
  Run* run_;
  double work_per_path_;
  std::optional<Survey> survey_;
  std::string doubt_;
  bool was_hurried_ = false;
  double window_steps_;
  Pace pace_;
  double work_ = 0;
};

}  // namespace zerovar::detail
