// Symbolic derivatives, and the places where a formula has none.
#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "expression/expression.hpp"

namespace zerovar::detail {

/// Derivatives that share their common parts. At a kink they are one-sided, and a jump counts as 0.
class Derivatives {
 public:
  Expression of(const Expression& expression, std::size_t variable);

 private:
  Expression derive(const Expression& expression, std::size_t variable);

  /// Each with the expression itself, so that its id stays taken.
  std::map<std::pair<const void*, std::size_t>, std::pair<Expression, Expression>> known_;
};

/// By each of the first so many variables.
std::vector<Expression> gradient_of(const Expression& expression, std::size_t variables);

/// Whether the operation can make a kink or a jump out of smooth operands.
bool is_abrupt(Op op);

/// For each part that is abrupt, a number that is constant between its kinks and jumps.
std::vector<Expression> switches_in(const Expression& expression);

}  // namespace zerovar::detail
