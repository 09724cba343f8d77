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

#include "deadline.hpp"
#include "state_index.hpp"

namespace zerovar::detail {

/// A state in which a path resumes.
struct Exit {
  StateId state = 0;  // In the approximation's table.
  std::size_t phase = 0;
  double time_left = 0;  // In that phase.
  double weight = 1;     // Has mean 1, and is at most kLargestExitWeight.
};

inline constexpr double kLargestExitWeight = 2;

/// The solver's side of the split.
struct ExitSplit {
  double collected = 0;
  double collected_time = 0;   // Expected time before the exit or the end; for cycles.
  double flow = 1;             // The probability of an exit.
  double collected_error = 0;  // Bounds the error in `collected`.
  double relative_error = 0;   // Bounds that in `collected_time`, and in the flow to each exit.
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

  /// An exit for each pair of independent uniform numbers, or none if the deadline passes.
  [[nodiscard]] virtual std::vector<Exit> draw(std::span<const Uniforms> uniforms,
                                               Deadline& deadline) const = 0;
};

}  // namespace zerovar::detail
