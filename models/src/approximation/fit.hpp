// u as a formula that a solver has made, which serves in every state of a model of any size.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "approximation/value_table.hpp"
#include "expression/expression.hpp"

namespace zerovar::detail {

struct WalkFit;

/// The expressions read the model's variables, then the time since the phase began, then the phase.
struct Fit {
  enum class Origin : std::uint8_t {
    fitted,  // It may be right wherever pilot paths went, and far off elsewhere.
    grid,    // It solves the equation, to a like accuracy, far beyond where paths go.
    user,
  };

  /// In the long run, a solution of Poisson's equation.
  Expression u{};
  /// The rate at which the discounted u is expected to change: (d/dt + A - h) u, or in discrete
  /// time the mean change over a step. If it is given, u is meant for the control, and
  /// otherwise for importance sampling.
  std::optional<Expression> drift{};
  /// u for importance sampling, if it has one. In the long run, the reward until `home`.
  std::optional<Expression> steering{};
  /// Of each phase, the terminal one included. Importance sampling holds u still in each cell.
  std::vector<TimeGrid> grids{};

  // In the long run.
  double average = 0;
  std::optional<std::vector<double>> home{};

  Origin origin = Origin::fitted;
  // For a diffusion.
  /// As in Motion.
  std::vector<Expression> noise{};
  /// Whether a few plain paths may hold much of the answer.
  bool is_lopsided = false;

  /// For a walk, in place of the expressions.
  std::shared_ptr<const WalkFit> walk{};
  /// The solver's own estimate of how far its value is from the answer, at most.
  double error = kInfinity;

  [[nodiscard]] bool can_control() const { return drift || walk; }
  [[nodiscard]] bool can_steer() const { return steering || walk; }
};

}  // namespace zerovar::detail
