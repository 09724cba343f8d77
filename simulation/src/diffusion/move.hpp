// One step of a diffusion, as formulas in the step's random numbers.
#pragma once

#include <span>
#include <vector>

#include "diffusion/diffusion.hpp"

namespace zerovar::detail {

/// What the Brownian motions do in a stretch of time.
struct Increment {
  Expression dt = 0;
  std::vector<Expression> noise{};
  /// Exponential numbers, which decide how far they stray between its ends.
  std::vector<Expression> depths{};
};

/// The pieces as one, without depths.
Increment joined(std::span<const Increment> pieces);

/// For a Brownian motion with the noise `direction`: between the values a and b it has passed below
/// 0 if 2ab is less than this. It is the variance of the step times an exponential number, which is
/// made from the least value over all the pieces, so that one long step agrees with the short ones.
Expression bridge_reach(std::span<const Increment> pieces, std::span<const Expression> direction,
                        std::size_t depth);

/// What a reflecting edge has added to a variable.
struct Push {
  std::size_t variable;
  double edge;
  Expression amount;
};

struct Stride {
  Point from;
  Point to;
  Point read;     // `from`, at the time at which coefficients are read.
  Point trial{};  // Where they were read next.
  /// The new state. Unlike `to`, it may lie beyond a natural edge (Lord and others 2010).
  std::vector<Expression> state{};
  std::vector<std::vector<Expression>> noise{};  // Of each variable.
  std::vector<Push> pushes{};
};

/// Keeps each variable in its range.
Point within_range(Point point, const Diffusion& diffusion);

/// How many of the depths reflection takes. They come first.
std::size_t reflection_depths(const Diffusion& diffusion);

struct StrideInputs {
  Point start;
  std::span<const Increment> pieces;
  std::span<const Expression> tilt;  // The drift that is given to each Brownian motion, if any.
  Expression read_time;
  Expression until;  // No coefficient is read where this holds.
};

/// Euler's step, with the drift averaged over both ends (Heun), the noise read half way along the
/// drift, and reflection by the least value of the Brownian bridge (Lepingle 1995). Its weak order
/// is 1, and 2 where the noise is constant.
Stride take_stride(const Diffusion& diffusion, const StrideInputs& inputs);

}  // namespace zerovar::detail
