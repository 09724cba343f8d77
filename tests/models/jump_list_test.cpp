#include "chain/jump_list.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "discount.hpp"

namespace zerovar::detail {
namespace {

Jump jump_with(std::vector<Assignment> assignments) { return {1, 1, std::move(assignments), {}}; }

TEST(Jump, ReadsAFormulaAfterAllItsAssignmentsAtOnce) {
  const Expression x = Expression::variable(0);
  const Expression y = Expression::variable(1);
  const std::array formulas{x + y, 3 * x - y / 2 + 1, x * y, maximum(5 - x - y, 0),
                            select(less(x, y), x * x, 2 * y)};
  const std::array jumps{jump_with({{0, x - 1}, {1, y + 1}}), jump_with({{0, y}, {1, x}}),
                         jump_with({{1, 2 * x + 1}})};
  for (const Jump& jump : jumps) {
    for (const std::array<double, 2> state : {std::array{1.0, 2.0}, {4.0, 0.0}, {2.0, 2.0}}) {
      std::array next = state;
      for (const Assignment& assignment : jump.assignments)
        next[assignment.variable] = evaluate(assignment.value, state);
      for (const Expression& formula : formulas)
        EXPECT_EQ(evaluate(jump.after(formula), state), evaluate(formula, next));
    }
  }
}

TEST(Discount, DrawsAMomentInProportionToItsWeight) {
  for (const Discount discount : {Discount{}, Discount{.rate = 0.3}, Discount{.factor = 0.9}}) {
    for (const double length : {4.0, 1e9}) {
      const double moment = discount.moment_within(length, 0.25);
      EXPECT_NEAR(discount.summed_over(moment) / discount.summed_over(length), 0.25, 1e-12);
    }
  }
}

}  // namespace
}  // namespace zerovar::detail
