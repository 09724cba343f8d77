// The mean and variance of what a path is yet to be paid, per unit of its weight, in every state.
//
// A step goes way i with chance q_i, pays a_i and multiplies the weight by l_i. Then
//
//     mean(x)     = sum of q_i [a_i + l_i mean(y_i)],
//     variance(x) = sum of q_i [a_i + l_i mean(y_i) - mean(x)]^2 + sum of q_i l_i^2 variance(y_i).
//
// For importance sampling this is Theorem 5 of Awad, Glynn and Rubinstein (2013), with the squared
// mean taken out of their second moment so that a small variance does not cancel. For the control,
// a_i includes the martingale's increment. Under a clock the same holds as differential equations.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "budget.hpp"
#include "chain/guided/step_law.hpp"

namespace zerovar::detail {

struct PathMoments {
  Number mean{};
  Number variance{};
  /// The part of the variance that arises at the edge of the atlas, and so means nothing.
  Number at_edge{};
};
using MomentsByState = std::vector<PathMoments>;

/// What is counted along a path.
struct Accounting {
  /// A stay is paid at the rate `share` * running - `charge`.
  double share = 1;
  double charge = 0;
  double coefficient = 1;  // Of the martingale.
  /// Whether a step that is not timed has a random holding time all the same, as in a window.
  bool draws_holding_times = false;

  [[nodiscard]] double pay(const StepLaw& law) const { return share * law.running - charge; }
};

/// With nothing left to come in the states that are inside.
MomentsByState boundary_of(const ValueTable& phase);

/// Of one counted step, when `next` holds after it.
PathMoments after_step(const StepLaw& law, const Accounting& accounting, const MomentsByState& next,
                       const ValueTable& next_phase);

/// The means in the last, endless phase. They are the same for every method.
std::vector<double> endless_means(const StateTable& table, const ValueTable& phase,
                                  const Accounting& accounting, Budget& budget);

MomentsByState endless_moments(StepLaws& laws, const Accounting& accounting,
                               std::span<const double> means, Budget& budget);

/// Is told the moments at rising times left.
using MomentObserver = std::function<void(double left, const MomentsByState& moments)>;

/// At the start of a phase with a length, given those at the start of `next_phase`.
MomentsByState bounded_moments(StepLaws& laws, std::size_t phase, const Accounting& accounting,
                               const MomentsByState& next, const ValueTable& next_phase,
                               const MomentObserver& observe, Budget& budget);

}  // namespace zerovar::detail
