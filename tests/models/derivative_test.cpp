#include "expression/derivative.hpp"

#include <gtest/gtest.h>

#include <array>

#include "diffusion/diffusion.hpp"

namespace zerovar::detail {
namespace {

TEST(Derivatives, AgreeWithDifferences) {
  const Expression x = Expression::variable(0);
  const Expression y = Expression::variable(1);
  std::vector<Expression> formulas{select(less(x, y), x * x, y), add_product(x, x * y, x),
                                   absolute(x - 2 * y)};
  for (const Op op : {Op::log, Op::exp, Op::quick_exp, Op::quick_log, Op::sqrt, Op::sin, Op::cos,
                      Op::floor, Op::positive_part})
    formulas.push_back(Expression::apply(op, {x * y}));
  for (const Op op : {Op::add, Op::subtract, Op::multiply, Op::divide, Op::power, Op::modulo,
                      Op::minimum, Op::maximum})
    formulas.push_back(Expression::apply(op, {x * y + 1, x * x}));
  for (const Expression& formula : formulas) {
    const double difference = (evaluate(formula, std::array{0.7 + 1e-6, 1.3}) -
                               evaluate(formula, std::array{0.7 - 1e-6, 1.3})) /
                              2e-6;
    EXPECT_NEAR(evaluate(Derivatives{}.of(formula, 0), std::array{0.7, 1.3}), difference, 1e-7)
        << static_cast<int>(formula.op());
  }
}

TEST(ItosFormula, HasTheTimeAndTheCrossTerm) {
  const Expression x = Expression::variable(0);
  const Expression y = Expression::variable(1);
  const Diffusion diffusion{{{"x"}, {"y"}}, {{{1, {2}}}, {{-y, {3, 4}}}}, 2};
  const Motion motion = quantity_of(x * y * Expression::variable(2), diffusion).motion;
  const std::array state{5.0, 7.0, 0.5};
  EXPECT_DOUBLE_EQ(evaluate(motion.drift, state), 35 + 0.5 * (7 - 35 + 6));
  EXPECT_DOUBLE_EQ(evaluate(motion.noise.at(0), state), 0.5 * (7 * 2 + 5 * 3));
  EXPECT_DOUBLE_EQ(evaluate(motion.noise.at(1), state), 0.5 * 5 * 4);
}

}  // namespace
}  // namespace zerovar::detail
