#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <ostream>
#include <vector>

#include "expression/derivative.hpp"
#include "expression/program.hpp"
#include "expression/program_graph.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kVariables = 3;

/// A formula that is evaluated as written, with none of the simplifications of an Expression.
struct Tree {
  Op op = Op::constant;
  double number = 0;  // The constant, or the index of the variable.
  std::vector<Tree> operands{};

  [[nodiscard]] double at(std::span<const double> point) const {
    if (operands.empty())
      return op == Op::constant ? number : point[static_cast<std::size_t>(number)];
    std::array<double, 3> values{};
    std::ranges::transform(operands, values.begin(),
                           [&](const Tree& tree) { return tree.at(point); });
    return compute(op, values);
  }

  [[nodiscard]] Expression expression() const {
    if (operands.empty())
      return op == Op::constant ? number : Expression::variable(static_cast<std::size_t>(number));
    std::vector<Expression> parts(operands.size());
    std::ranges::transform(operands, parts.begin(), &Tree::expression);
    return Expression::apply(op, parts);
  }

  /// Whether no part is large or undefined, so that differences lose few digits.
  [[nodiscard]] bool is_tame(std::span<const double> point) const {
    return std::abs(at(point)) < 100 &&
           std::ranges::all_of(operands, [&](const Tree& tree) { return tree.is_tame(point); });
  }
};

std::ostream& operator<<(std::ostream& stream, const Tree& tree) {
  if (tree.operands.empty()) return stream << (tree.op == Op::variable ? "x" : "") << tree.number;
  stream << "(op" << static_cast<int>(tree.op);
  for (const Tree& operand : tree.operands) stream << ' ' << operand;
  return stream << ')';
}

Tree any_number(int depth);

Tree any_condition(int depth) {
  if (depth == 0 || *rc::gen::inRange(0, 2) == 0) {
    return {*rc::gen::element(Op::equal, Op::not_equal, Op::less, Op::less_equal),
            0,
            {any_number(depth), any_number(depth)}};
  }
  const Op op = *rc::gen::element(Op::logical_not, Op::logical_and, Op::logical_or);
  if (op == Op::logical_not) return {op, 0, {any_condition(depth - 1)}};
  return {op, 0, {any_condition(depth - 1), any_condition(depth - 1)}};
}

Tree any_number(int depth) {
  const int kind = depth == 0 ? *rc::gen::element(0, 1, 1) : *rc::gen::element(1, 2, 3, 4, 4, 4);
  if (kind == 0) return {Op::constant, *rc::gen::element(0.0, 1.0, 2.0, -1.0, 0.5, 3.0)};
  if (kind == 1) return {Op::variable, *rc::gen::element(0.0, 1.0, 2.0)};
  if (kind == 2)
    return {
        Op::select, 0, {any_condition(depth - 1), any_number(depth - 1), any_number(depth - 1)}};
  if (kind == 3) {
    return {*rc::gen::element(Op::floor, Op::ceil, Op::log, Op::exp, Op::sqrt, Op::sin, Op::cos),
            0,
            {any_number(depth - 1)}};
  }
  return {*rc::gen::element(Op::add, Op::subtract, Op::multiply, Op::divide, Op::power, Op::modulo,
                            Op::minimum, Op::maximum),
          0,
          {any_number(depth - 1), any_number(depth - 1)}};
}

rc::Gen<Tree> trees(int depth) {
  return rc::gen::resize(rc::kNominalSize, rc::gen::exec([depth] { return any_number(depth); }));
}

/// Whole multiples of `step`, from `low` up to `high`.
rc::Gen<std::vector<double>> points(std::size_t count, int low, int high, double step) {
  const auto coordinates =
      rc::gen::map(rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high)),
                   [step](int n) { return n * step; });
  return rc::gen::container<std::vector<double>>(count * kVariables, coordinates);
}

RC_GTEST_PROP(CompiledExpressions, EqualTheirTrees, ()) {
  const auto forest = *rc::gen::container<std::vector<Tree>>(5, trees(4));
  const std::vector<double> states = *points(kLanes + 3, 1, 9, 0.5);
  std::vector<Expression> expressions(forest.size());
  std::ranges::transform(forest, expressions.begin(), &Tree::expression);
  const Columns columns = tabulate(compile(expressions, kVariables), states, kVariables);
  for (std::size_t i = 0; i < forest.size(); ++i) {
    for (std::size_t row = 0; row < columns[i].size(); ++row) {
      const double expected = forest[i].at(std::span{states}.subspan(row * kVariables, kVariables));
      RC_ASSERT(columns[i][row] == expected ||
                (std::isnan(columns[i][row]) && std::isnan(expected)));
    }
  }
}

RC_GTEST_PROP(CompiledExpressions, KeepUpWithChangesOfOneVariableAtATime, ()) {
  const auto forest = *rc::gen::container<std::vector<Tree>>(5, trees(4));
  const std::vector<double> changes = *points(10, 1, 9, 0.5);
  std::vector<Expression> expressions(forest.size());
  std::ranges::transform(forest, expressions.begin(), &Tree::expression);
  const Program program = compile(expressions, kVariables);
  const ProgramGraph graph{program, kVariables};
  GraphUpdate update{graph};
  std::vector<double> values = graph.values_in(std::vector<double>(kVariables, 1));
  for (std::size_t change = 0; change < changes.size(); ++change) {
    update.set(values, change % kVariables, changes[change]);
    update.finish(values);
    for (std::size_t i = 0; i < forest.size(); ++i) {
      const double found = values[graph.value_in(program.outputs[i])];
      const double expected = forest[i].at(std::span{values}.first(kVariables));
      RC_ASSERT(found == expected || (std::isnan(found) && std::isnan(expected)));
    }
  }
}

RC_GTEST_PROP(Derivatives, EqualDifferenceQuotients, ()) {
  constexpr double kStep = 1e-6;
  const Tree tree = *trees(3);
  const std::vector<double> point = *points(1, 10'000, 300'000, 1e-5 * std::numbers::sqrt2);
  const auto moved = [&](double by) { return std::array{point[0] + by, point[1], point[2]}; };
  RC_PRE(tree.is_tame(point) && tree.is_tame(moved(kStep)) && tree.is_tame(moved(-kStep)));
  const double ahead = (tree.at(moved(kStep)) - tree.at(point)) / kStep;
  const double behind = (tree.at(point) - tree.at(moved(-kStep))) / kStep;
  const double tolerance = 1e-3 * (1 + std::abs(ahead));
  RC_PRE(std::abs(ahead - behind) < tolerance);  // No kink lies between.
  RC_ASSERT(std::abs(evaluate(Derivatives{}.of(tree.expression(), 0), point) -
                     (ahead + behind) / 2) < tolerance);
}

}  // namespace
}  // namespace zerovar::detail
