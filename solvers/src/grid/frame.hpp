// A diffusion and its question, written in the coordinates of a grid. Where these leave out part of
// the state, a coefficient gives way to its mean given the coordinates and the time, which keeps
// their law at each time (Gyongy 1986).
#pragma once

#include <span>
#include <vector>

#include "approximation/pilot.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

struct Coordinate {
  Quantity quantity;  // In the model's variables.
  Range range{};
  bool reflects_low = false;
  bool reflects_high = false;

  double start = 0;
  // Over the pilot.
  Range seen{};
  Range steered{};  // With the steered paths, if there are any.
  double mean = 0;
  double deviation = 0;
};

/// Its expressions read the coordinates, and then the time.
struct GridFrame {
  std::vector<Coordinate> coordinates{};
  std::vector<Expression> drifts{};
  std::vector<std::vector<Expression>> covariances{};  // The lower triangle.

  Phase phase{};
  Expression terminal = 0;
  Expression discount = 0;
  bool is_long_run = false;
  /// Whether a few of the pilot's paths had nearly all its reward.
  bool is_rare = false;
  double latest_time = 0;  // Of the pilot.

  [[nodiscard]] std::size_t size() const { return coordinates.size(); }
  [[nodiscard]] bool reads_time() const;
  /// With the time 0.
  [[nodiscard]] std::vector<double> start() const;
};

/// The question reads the state through `arguments` alone. `steered` may be empty.
GridFrame make_frame(const ProblemData& problem, std::span<const Expression> arguments,
                     const Visits& plain, const Visits& steered);

}  // namespace zerovar::detail
