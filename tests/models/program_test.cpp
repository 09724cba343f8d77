#include "expression/program.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <random>

#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kVariables = 3;

class RandomExpressions {
 public:
  Expression number(int depth) {
    if (depth == 0) {
      return pick(2) == 0 ? Expression::variable(pick(kVariables))
                          : static_cast<double>(pick(7)) - 2;
    }
    constexpr std::array kBinary{Op::add,   Op::subtract, Op::multiply, Op::divide,
                                 Op::power, Op::modulo,   Op::minimum,  Op::maximum};
    constexpr std::array kUnary{Op::floor, Op::ceil, Op::log, Op::exp, Op::sqrt, Op::sin, Op::cos};
    switch (pick(5)) {
      case 0:
        return select(condition(depth - 1), number(depth - 1), number(depth - 1));
      case 1:
        return Expression::apply(kUnary[pick(kUnary.size())], {number(depth - 1)});
      default:
        return Expression::apply(kBinary[pick(kBinary.size())],
                                 {number(depth - 1), number(depth - 1)});
    }
  }

  Expression condition(int depth) {
    constexpr std::array kComparisons{Op::equal, Op::not_equal, Op::less, Op::less_equal};
    switch (depth == 0 ? 3 : pick(5)) {
      case 0:
        return !condition(depth - 1);
      case 1:
        return condition(depth - 1) & condition(depth - 1);
      case 2:
        return condition(depth - 1) | condition(depth - 1);
      default:
        return Expression::apply(kComparisons[pick(4)], {number(depth), number(depth)});
    }
  }

  std::size_t pick(std::size_t count) { return generator_() % count; }

 private:
  std::mt19937 generator_{7};
};

void expect_equal_to_trees(const std::vector<Expression>& expressions, RandomExpressions& random) {
  const Program program = compile(expressions, kVariables);
  auto registers = make_registers(program);
  for (std::size_t i = 0; i < kVariables; ++i) {
    for (double& value : registers[i]) value = static_cast<double>(random.pick(9)) - 3;
  }
  run(program, registers, kLanes);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const std::array state{registers[0][lane], registers[1][lane], registers[2][lane]};
    for (std::size_t i = 0; i < expressions.size(); ++i) {
      const double expected = evaluate(expressions[i], state);
      const double actual = registers[program.outputs[i]][lane];
      ASSERT_TRUE(actual == expected || (std::isnan(actual) && std::isnan(expected)))
          << "expression " << i << " gives " << actual << ", not " << expected;
    }
  }
}

TEST(Program, EqualsTheTreeOnEveryInstructionSet) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    RandomExpressions random;
    std::vector<Expression> expressions(100);
    for (Expression& expression : expressions) expression = random.number(3);
    expect_equal_to_trees(expressions, random);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Program, AddsProductsAndTakesExponentialsToTheLastDigits) {
  const Expression x = Expression::variable(0);
  const std::array expressions{add_product(0.1, 0.3, x), add_product(x, x, x + 1),
                               Expression::apply(Op::quick_exp, {x})};
  const Program program = compile(expressions, 1);
  auto registers = make_registers(program);
  for (std::size_t lane = 0; lane < kLanes; ++lane)
    registers[0][lane] = 21.7 * static_cast<double>(lane) - 700;
  run(program, registers, kLanes);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const double value = registers[0][lane];
    const std::array expected{0.1 + 0.3 * value, value + value * (value + 1), std::exp(value)};
    for (std::size_t i = 0; i < expected.size(); ++i)
      EXPECT_NEAR(registers[program.outputs[i]][lane] / expected[i], 1, 1e-14);
  }
}

TEST(Program, ComputesEqualPartsOnce) {
  const auto build = [] { return (Expression::variable(0) + 1) * Expression::variable(1); };
  const std::array expressions{build(), build() - 2};
  EXPECT_EQ(compile(expressions, 2).instructions.size(), 3);
}

TEST(Program, LooksUpAnyIndexSafely) {
  const Expression x = Expression::variable(0);
  const std::array expressions{
      Expression::lookup(std::make_shared<const LookupArray>(std::vector{5.0, 6.0, 7.0}), x),
      Expression::lookup(std::make_shared<const LookupArray>(std::vector{9.0}), x)};
  const Program program = compile(expressions, 1);
  auto registers = make_registers(program);
  const std::array indices{1.0, 2.0, 3.0, -1.0, 1e300, std::nan("")};
  const std::array expected{6, 7, 7, 5, 7, 5};
  std::ranges::copy(indices, registers[0].begin());
  run(program, registers, indices.size());
  for (std::size_t lane = 0; lane < indices.size(); ++lane) {
    EXPECT_EQ(registers[program.outputs[0]][lane], expected[lane]);
    EXPECT_EQ(registers[program.outputs[1]][lane], 9);
    EXPECT_EQ(evaluate(expressions[0], std::array{indices[lane]}), expected[lane]);
  }
}

TEST(Expression, SubstitutesAllVariablesAtOnce) {
  const Expression x = Expression::variable(0);
  const Expression y = Expression::variable(1);
  const Expression entry =
      Expression::lookup(std::make_shared<const LookupArray>(std::vector{5.0, 6.0}), x);
  EXPECT_EQ(evaluate(substitute(entry - y, {{0, y}, {1, x}}), std::array{0.0, 1.0}), 6);
  EXPECT_TRUE(substitute(entry - y, {{0, 1}, {1, 2}}).is(4));
  EXPECT_EQ(substitute(entry, {{1, 2}}).id(), entry.id());
  EXPECT_EQ(variables_read(entry * 2), std::set<std::size_t>{0});
}

TEST(Program, ReusesRegistersAlongALongChain) {
  Expression chain = Expression::variable(0);
  for (int i = 0; i < 100; ++i) chain = chain * Expression::variable(0) + 1;
  EXPECT_LE(compile({&chain, 1}, 1).registers, 3);
}

TEST(Expression, FoldsConstantsButKeepsWhatMayBeUndefined) {
  const Expression x = Expression::variable(0);
  EXPECT_TRUE((Expression{2} * 3 + 1).is(7));
  EXPECT_TRUE((less(x, 1) & 0).is(0));
  EXPECT_EQ((x * 1 + 0).id(), x.id());
  EXPECT_TRUE(std::isnan(evaluate(0 * (1 / x), std::array{0.0})));
}

TEST(Expression, SharedPartsAreEvaluatedOnce) {
  Expression doubled = Expression::variable(0);
  for (int i = 0; i < 200; ++i) doubled = doubled + doubled;
  EXPECT_EQ(evaluate(doubled, std::array{1.0}), 0x1p200);
}

}  // namespace
}  // namespace zerovar::detail
