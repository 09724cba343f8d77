// Whether, when and where a step has met the stop set. Between its ends a path is taken to be a
// Brownian bridge, which is exact for one flat face and constant coefficients (Gobet 2000).
#pragma once

#include <span>

#include "diffusion/move.hpp"

namespace zerovar::detail {

/// Random numbers that a path needs only once it has ended.
struct ExitDraws {
  Expression normal;
  Expression exponential;
  std::vector<Expression> noise{};  // Normal.
};

struct Crossing {
  Expression has_happened = 0;
  Expression share = 1;  // Of the step's time.
  // The place of the exit, on either side of the face by next to nothing.
  Point outside{};
  Point inside{};
};

/// Each face takes one of the pieces' depths, after those of reflection.
Crossing find_crossing(const Expression& until, const Diffusion& diffusion, const Stride& stride,
                       std::span<const Increment> pieces, const ExitDraws& draws);

}  // namespace zerovar::detail
