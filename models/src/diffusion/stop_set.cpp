#include "diffusion/stop_set.hpp"

#include "expression/derivative.hpp"
#include "expression/range.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

bool is_inequality(const Expression& condition) {
  return condition.op() == Op::less || condition.op() == Op::less_equal;
}

/// Whether it changes continuously somewhere, unlike a truth value or a floor.
bool slides(const Expression& value) {
  Derivatives derivatives;
  return std::ranges::any_of(variables_read(value),
                             [&](std::size_t i) { return !derivatives.of(value, i).is(0); });
}

struct FaceContext {
  std::span<const double> start;
  bool is_negated = false;
  bool is_in_and = false;
};

std::optional<Expression> as_faces(const Expression& condition, FaceContext context) {
  Expression whole = context.is_negated ? !condition : condition;
  if (condition.operands().empty()) return whole;
  const Expression& a = condition.operands().front();
  const Expression& b = condition.operands().back();
  if (condition.op() == Op::logical_not)
    return as_faces(a, {context.start, !context.is_negated, context.is_in_and});
  if (joins_faces(condition)) {
    const bool is_and = (condition.op() == Op::logical_and) != context.is_negated;
    context.is_in_and = context.is_in_and || is_and;
    const auto left = as_faces(a, context);
    const auto right = as_faces(b, context);
    if (!left || !right) return std::nullopt;
    return is_and ? *left & *right : *left | *right;
  }
  if (is_inequality(condition) && context.is_negated)
    return condition.op() == Op::less ? less_equal(b, a) : less(b, a);
  if (condition.op() != (context.is_negated ? Op::not_equal : Op::equal) || !slides(a - b))
    return whole;
  if (context.is_in_and) return std::nullopt;
  return evaluate(a - b, context.start) > 0 ? less_equal(a, b) : less_equal(b, a);
}

}  // namespace

std::optional<Expression> as_faces(const Expression& condition, std::span<const double> start) {
  return as_faces(condition, FaceContext{start});
}

Expression within_reach(const Expression& condition, const Diffusion& diffusion) {
  if (joins_faces(condition)) {
    return Expression::apply(condition.op(), {within_reach(condition.operands()[0], diffusion),
                                              within_reach(condition.operands()[1], diffusion)});
  }
  if (condition.op() != Op::less) return condition;
  const Expression gap = condition.operands()[0] - condition.operands()[1];
  return range_of(gap, diffusion.variables).low >= 0 ? 0 : condition;
}

Diffusion stopped_at(const Expression& until, Diffusion diffusion) {
  const auto is_shielded = [&](std::size_t variable, double level) {
    return std::ranges::any_of(flatten(until, Op::logical_or), [&](const Expression& part) {
      const Expression there = substitute(part, {{variable, level}});
      return there.is(1) || (there.op() == Op::less_equal &&
                             range_of(gap_of(there), diffusion.variables).high <= 0);
    });
  };
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    Variable& variable = diffusion.variables[i];
    Equation& equation = diffusion.equations[i];
    if (equation.low == Edge::reflecting && is_shielded(i, variable.lowest)) {
      equation.low = Edge::open;
      variable.lowest = -kInfinity;
    }
    if (equation.high == Edge::reflecting && is_shielded(i, variable.highest)) {
      equation.high = Edge::open;
      variable.highest = kInfinity;
    }
  }
  return diffusion;
}

std::vector<Expression> faces_of(const Expression& condition) {
  if (condition.is_constant()) return {};
  if (!joins_faces(condition)) return {condition};
  std::vector<Expression> faces = faces_of(condition.operands()[0]);
  for (const Expression& face : faces_of(condition.operands()[1])) faces.push_back(face);
  return faces;
}

Expression gap_of(const Expression& face) {
  if (!is_inequality(face)) return 0.5 - face;
  const Expression difference = face.operands()[0] - face.operands()[1];
  return slides(difference) ? difference : 0.5 - face;
}

}  // namespace zerovar::detail
