// u for a walk.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "walk/step_mean.hpp"

namespace zerovar::detail {

/// A function of w that is held still over a stretch of steps. Its table is made when first needed.
class Stage {
 public:
  Stage(double first_step, Piecewise u, std::shared_ptr<const Walk> walk, double most_work)
      : first_step_(first_step), u_(std::move(u)), walk_(std::move(walk)), most_work_(most_work) {}

  /// It judges where this step and the later ones arrive, up to the next stage's first.
  [[nodiscard]] double first_step() const { return first_step_; }
  [[nodiscard]] const Piecewise& u() const { return u_; }
  /// From beyond it, steps are plain.
  [[nodiscard]] double reach() const { return u_.edges().back(); }
  /// A deadline that passes leaves the table coarser, and its errors larger.
  const StepMean& mean(Deadline* deadline = nullptr) const {  // NOLINT(modernize-use-nodiscard)
    std::call_once(made_->once,
                   [&] { made_->mean = mean_after_step(u_, *walk_, most_work_, deadline); });
    return *made_->mean;
  }

 private:
  struct Made {
    std::once_flag once;
    std::optional<StepMean> mean;
  };

  double first_step_;
  Piecewise u_;
  std::shared_ptr<const Walk> walk_;
  double most_work_;
  std::shared_ptr<Made> made_ = std::make_shared<Made>();
};

/// In the order of their steps. There is one unless the question has a horizon.
using Stages = std::vector<Stage>;

struct WalkFit {
  /// In the long run, a solution of Poisson's equation.
  Stages control;
  /// Positive wherever a reward can follow. In the long run, the reward until the walk is at 0.
  Stages steering{};
  /// In the long run, the steps until the walk is at 0, if they are known.
  Stages length{};
  double value = 0;  // The solver's own answer.
};

}  // namespace zerovar::detail
