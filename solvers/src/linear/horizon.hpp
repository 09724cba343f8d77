// The equations of a transient chain up to a horizon, as sums over the steps of a discrete chain:
// the chain's own jumps, or in continuous time the ticks of a Poisson clock (uniformisation). No
// term of these sums is negative, so tiny probabilities keep their digits.
#pragma once

#include <cstdint>
#include <functional>

#include "budget.hpp"
#include "expression/range.hpp"
#include "linear/step_weights.hpp"
#include "linear/transient_chain.hpp"

namespace zerovar::detail {

struct SteppedChain {
  SparseMatrix step;      // Probabilities of one step. What a row lacks to sum to 1 leaves.
  Vector holding;         // The mean time that a step takes.
  double clock_rate = 0;  // Of the Poisson clock, or 0 if steps are jumps.
  Range growth{0, 0};     // Of the weights, by discounting alone: see Discount::growth().

  /// `loops` are the rates of the jumps that change nothing, which count as steps too.
  static SteppedChain by_jumps(const TransientChain& chain, const Vector& loops,
                               const Vector& holding);
  static SteppedChain uniformised(const TransientChain& chain, double horizon);

  /// The law of the number of steps in `length` jumps or units of time.
  [[nodiscard]] StepWeights steps_in(double length, double tail) const;
  [[nodiscard]] double work_per_step() const;
  [[nodiscard]] bool is_discounted() const { return growth.low != 0 || growth.high != 0; }
  /// The longest horizon over which a discount changes the mass by a moderate factor. The functions
  /// below are for no longer ones.
  [[nodiscard]] double longest_piece() const;
};

struct Occupation {
  Vector time;  // Expected, in each state, before the horizon.
  Vector end;   // The distribution at the horizon.
  double relative_error = 0;
  /// Whether mass was cut off, so that a zero does not prove a state unreachable.
  bool is_cut = true;
};

/// Sees each step k: `taken * mass` is the probability that it is taken, from each state.
using StepObserver = std::function<void(std::uint64_t k, const Vector& mass, double taken)>;

/// Follows `start` to the horizon, losing at most `tail` of its mass on the way.
Occupation step_forward(const SteppedChain& chain, const Vector& start, double length, double tail,
                        Budget& budget, const StepObserver& observe = {});

/// The expected reward up to the horizon, plus `terminal` there, from each state.
Vector step_backward(const SteppedChain& chain, const Vector& terminal, const Vector& reward,
                     double length, Budget& budget);

}  // namespace zerovar::detail
