// Where a solver is exact on a set of states, few paths may ever leave it, and the ones that stay
// say nothing about the error. So the answer is split at the first exit from the set,
//
//     answer = collected + flow * E[weight * (what is paid from the exit on)],
//
// and only the expectation is simulated, from exits drawn directly.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include <zerovar/models/number.hpp>

#include "chain/state_index.hpp"
#include "deadline.hpp"

namespace zerovar::detail {

/// A state in which a path resumes.
struct Exit {
  StateId state = 0;  // In the approximation's table.
  std::size_t phase = 0;
  double time_left = 0;  // In that phase.
  Number weight = 1;     // With the discount so far.
};

/// The solver's side of the split.
struct ExitSplit {
  double collected = 0;
  double collected_time = 0;   // Expected time before the exit or the end; for cycles.
  double flow = 1;             // The probability of an exit, or its discounted weight.
  double collected_error = 0;  // Bounds the error in `collected`.
  double relative_error = 0;   // Bounds that in `collected_time`, and in the flow to each exit.
  double largest_weight = 1;   // Of an exit.
  Number unit = 1;             // Of `collected` and its error.

  /// The answer's numerator and denominator, given the means of what follows an exit.
  template <class Real>
  [[nodiscard]] Real reward(Real after_exit) const {
    return collected + flow * after_exit;
  }
  template <class Real>
  [[nodiscard]] Real length(Real after_exit) const {
    return collected_time + flow * after_exit;
  }

  [[nodiscard]] ExitSplit in_units(Number other) const {
    ExitSplit split = *this;
    split.collected = collected * unit / other;
    split.collected_error = collected_error * unit / other;
    split.unit = other;
    return split;
  }
};

class ExitLaw {
 public:
  using Uniforms = std::array<double, 2>;

  ExitLaw() = default;
  ExitLaw(const ExitLaw&) = delete;
  ExitLaw& operator=(const ExitLaw&) = delete;
  virtual ~ExitLaw() = default;

  /// That one call to draw() takes, however few it draws; in units of about a nanosecond.
  [[nodiscard]] virtual double work() const = 0;
  /// That each exit adds, with its share of the call.
  [[nodiscard]] virtual double work_per_exit() const = 0;

  /// An exit for each pair of independent uniform numbers, or none if the deadline passes.
  [[nodiscard]] virtual std::vector<Exit> draw(std::span<const Uniforms> uniforms,
                                               Deadline& deadline) const = 0;
};

}  // namespace zerovar::detail
