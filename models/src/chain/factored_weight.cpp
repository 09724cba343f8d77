#include "chain/factored_weight.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "expression/range.hpp"

namespace zerovar::detail {
namespace {

/// Whether the condition is x > 0 or x >= 1.
bool says_positive(const Expression& condition, const Expression& x) {
  if (condition.op() != Op::less && condition.op() != Op::less_equal) return false;
  return condition.operands()[0].is(condition.op() == Op::less ? 0 : 1) &&
         condition.operands()[1].is_variable(x.index());
}

/// Nested to the left, so that each further test for a range is a single instruction.
Expression where_all(std::span<const Expression> conditions, const Expression& value) {
  Expression all = 1;
  for (const Expression& condition : conditions) all = all & condition;
  return select(all, value, 0);
}

}  // namespace

FactoredWeight factor_weight(const Expression& guard, const Expression& weight,
                             const Chain& chain) {
  double scale = 1;
  std::vector<Expression> factors;
  for (const Expression& factor : flatten(weight, Op::multiply)) {
    const double scaled = factor.is_constant() ? scale * factor.value() : 0;
    if (scaled > 0 && std::isnormal(scaled)) {
      scale = scaled;
    } else {
      factors.push_back(factor);
    }
  }
  if (std::ranges::any_of(factors, [](const Expression& x) { return x.op() != Op::variable; })) {
    return {scale, select(guard, product(factors), 0)};
  }

  // In a product of variables, the guard x > 0 does no more than max(x, 0) would.
  std::vector<Expression> conditions = flatten(guard, Op::logical_and);
  for (Expression& x : factors) {
    if (std::erase_if(conditions, [&](const Expression& c) { return says_positive(c, x); }) > 0 &&
        range_of(x, chain).low < 0) {
      x = Expression::apply(Op::positive_part, {x});
    }
  }
  return {scale, where_all(conditions, product(factors))};
}

}  // namespace zerovar::detail
