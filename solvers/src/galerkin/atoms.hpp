// The factors of which a Galerkin basis is built.
#pragma once

#include <vector>

#include "approximation/pilot.hpp"
#include "budget.hpp"
#include "fit/terms.hpp"

namespace zerovar::detail {

/// A product that grows faster than a queue's u does fits the pilot, and then goes wild on the rare
/// long excursions that decide the variance. A variable that keeps off the ends of its range has
/// light tails, and counts half.
inline constexpr double kHighestDegree = 2;

/// A function of the state or of the time, less its mean over the pilot.
struct Atom {
  enum class Kind : std::uint8_t { variable, derived, indicator, time };

  Kind kind;
  Term term{};                // 1 for a function of the time.
  Coefficient coefficient{};  // 1 for a function of the state.
  /// How fast the chain forgets it: its energy over its variance.
  double rate = 0;
  double degree = 0;  // See kHighestDegree.
};

/// The variables, their small values and the guards, the rewards, and shapes in time: those that
/// vary over the visits.
std::vector<Atom> find_atoms(const ProblemData& problem, const Generator& generator,
                             const Visits& visits, Budget& budget);

}  // namespace zerovar::detail
