// A random walk held at zero, w' = max(w + X, 0). In a queue, X is a service time less an
// interarrival time, and w is the waiting time (Lindley's recursion).
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "chain/chain.hpp"
#include "walk/lattice.hpp"
#include "walk/quadrature.hpp"

namespace zerovar::detail {

/// One of the two independent parts of an increment: `sign` times a variable.
struct WalkSummand {
  WalkSummand(Distribution variable, double factor)
      : distribution(std::move(variable)), sign(factor), quadrature(distribution, sign) {}

  Distribution distribution;
  double sign;
  Quadrature quadrature;

  /// Infinite where the tail is too heavy.
  [[nodiscard]] double log_mean_exp(double theta) const;
};

/// Expressions read w, then the number of steps taken, then w'.
struct Walk {
  static constexpr std::size_t kValue = 0;
  static constexpr std::size_t kTime = 1;
  static constexpr std::size_t kNextValue = 2;
  static constexpr std::size_t kVariables = 3;

  /// For a random walk, `loss` is the constant 0. No start means one drawn from the long-run law.
  Walk(Distribution gain, Distribution loss, std::optional<double> start_value);

  std::vector<Variable> variables;
  bool starts_stationary;
  /// The second is the smoother one, over which means are taken first.
  std::array<WalkSummand, 2> summands;
  double mean;      // Of X. It is NaN if both parts have infinite means.
  double variance;  // It may be infinite.
  double scale;     // Of a usual step. It is positive and finite.
  bool is_discrete;
  std::optional<Lattice> step_lattice;  // Holds the increments.
  std::optional<Lattice> lattice;       // Holds the start too, and so every state.
  /// Of a queue: the mean service time over the mean interarrival time.
  std::optional<double> load{};

  [[nodiscard]] double start() const { return variables.front().start; }
  [[nodiscard]] double log_mean_exp(double theta) const {
    return summands[0].log_mean_exp(theta) + summands[1].log_mean_exp(theta);
  }
  /// The nearest point of its lattice, if it has one.
  [[nodiscard]] double nearest_state(double w) const { return lattice ? lattice->nearest(w) : w; }
  /// A sum of steps without its rounding, where a walk can come back to exactly the same place.
  [[nodiscard]] double settled(double w) const {
    if (step_lattice) return (lattice ? lattice : step_lattice)->snap(w);
    return is_discrete && std::abs(w) < 1e-12 * scale ? 0 : w;
  }
  /// Holds every increment that is not too rare for a double.
  [[nodiscard]] Range steps() const {
    return summands[0].quadrature.holding_all_but(0) + summands[1].quadrature.holding_all_but(0);
  }

  // `direction` is 1 for upward and -1 for downward.

  /// As Distribution::tail_order().
  [[nodiscard]] double tail_order(double direction) const;
  /// As Distribution::steepest_tilt().
  [[nodiscard]] double steepest_tilt(double direction) const;
  [[nodiscard]] bool has_heavy_tail(double direction) const { return tail_order(direction) < 1; }
  /// The largest theta >= 0 with log E exp(direction theta X) <= `level`, which is not negative.
  /// For the level 0 it is Cramer's root. It is infinite if the walk cannot move that way.
  [[nodiscard]] double decay_rate(double direction, double level = 0) const;
};

/// For an expression of a walk, with w' taken to be w.
inline double evaluate_at(const Expression& function, double w, double time = 0) {
  return evaluate(function, std::array{w, time, w});
}

/// Why the walk has no long-run law, or "".
std::string instability_of(const Walk& walk);

/// Why the walk cannot be tilted to its Cramer root and so be drawn in the long run, or "".
std::string obstacle_to_exact_draws(const Walk& walk);

}  // namespace zerovar::detail
