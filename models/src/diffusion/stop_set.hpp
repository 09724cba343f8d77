// The set in which a diffusion's path ends, as faces joined by "and" and "or".
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "diffusion/diffusion.hpp"

namespace zerovar::detail {

/// The condition with each "not" moved into a comparison. A path cannot pass a level without
/// meeting it, so `a = b` becomes the inequality that does not hold at `start`. That would be wrong
/// as a part of an "and", and then there is no result.
std::optional<Expression> as_faces(const Expression& condition, std::span<const double> start);

/// Without the faces that a path can touch but not pass, such as x < 0 where x is reflected at 0.
Expression within_reach(const Expression& condition, const Diffusion& diffusion);

/// Without the reflecting edges that no path meets before it has stopped. Their push would hide the
/// crossing.
Diffusion stopped_at(const Expression& until, Diffusion diffusion);

inline bool joins_faces(const Expression& condition) {
  return condition.op() == Op::logical_and || condition.op() == Op::logical_or;
}

/// From left to right. A constant has none.
std::vector<Expression> faces_of(const Expression& condition);

/// It is positive where the face's condition does not hold. It is smooth if that compares two
/// smooth functions.
Expression gap_of(const Expression& face);

}  // namespace zerovar::detail
