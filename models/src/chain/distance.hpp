#pragma once

#include "expression/expression.hpp"
#include "question.hpp"

namespace zerovar::detail {

/// A guess at how far a state is from one where `expression` is not zero, read off the formula:
/// 40 - x for x >= 40, a sum for "and", a minimum for "or". Bounds on a minimum, a
/// maximum or a count of conditions are read as those. It is zero where the formula is silent.
Expression distance_to_nonzero(const Expression& expression);

/// The terms of a distance that is a minimum, each once: one for each way of getting there.
std::vector<Expression> ways_in(const Expression& distance);

/// The same distance, but negative inside the set, if that is a half-space.
Expression signed_distance(const Expression& way);

/// The distance to the nearest state in which the question pays anything.
Expression distance_to_reward(const Question& question);

}  // namespace zerovar::detail
