#include "diffusion/coordinates.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "diffusion/natural_edges.hpp"
#include "expression/substitution.hpp"

namespace zerovar::detail {
namespace {

/// The searches below do not remember shared parts, so each visits no more than this many.
constexpr int kMostPartsSearched = 4096;

/// The expression over a variable, if that is plainly one of its factors.
std::optional<Expression> divided_by(const Expression& expression, std::size_t variable,
                                     int& left) {
  if (expression.is(0)) return 0;
  if (expression.is_variable(variable)) return 1;
  const auto parts = expression.operands();
  if (parts.size() < 2 || --left < 0) return std::nullopt;
  const auto a = divided_by(parts[parts.size() - 2], variable, left);
  const auto b = divided_by(parts.back(), variable, left);
  switch (expression.op()) {
    case Op::multiply:
      if (a) return add_product(0, *a, parts[1]);
      return b ? std::optional{add_product(0, parts[0], *b)} : std::nullopt;
    case Op::divide:
      return a ? std::optional{*a / parts[1]} : std::nullopt;
    case Op::add:
    case Op::subtract:
      return a && b ? std::optional{Expression::apply(expression.op(), {*a, *b})} : std::nullopt;
    case Op::select:
      return a && b ? std::optional{select(parts[0], *a, *b)} : std::nullopt;
    case Op::power:
      if (!parts[0].is_variable(variable) || !parts[1].is_constant() || parts[1].value() < 1) break;
      return Expression::apply(Op::power, {parts[0], parts[1] - 1});
    default:
      break;
  }
  return std::nullopt;
}

/// d log x = (drift / x - |noise / x|^2 / 2) dt + noise / x dW.
std::optional<Motion> motion_of_log(const Motion& motion, std::size_t variable) {
  int left = kMostPartsSearched;
  const auto drift = divided_by(motion.drift, variable, left);
  if (!drift || (motion.drift.is(0) && !motion.has_noise())) return std::nullopt;
  Motion result;
  for (const Expression& factor : motion.noise) {
    const auto relative = divided_by(factor, variable, left = kMostPartsSearched);
    if (!relative) return std::nullopt;
    result.noise.push_back(*relative);
  }
  result.drift = add_product(*drift, -0.5, result.variance());
  return result;
}

/// The motion of the logarithm is unbounded near 0 where a factor hides a negative power.
bool may_reach_zero(const Motion& of_log, std::size_t variable, const Diffusion& diffusion) {
  const Expression size = absolute(of_log.drift) + of_log.variance();
  std::vector<double> state = diffusion.start();
  const auto size_at = [&](double share) {
    state[variable] = share * diffusion.variables[variable].start;
    return evaluate(size, state);
  };
  const bool is_tame = size_at(1e-100) <= 100 * size_at(1e-50) && std::isfinite(size_at(1e-100));
  return !is_tame;
}

/// The logarithm of a product of exponentials and positive numbers.
std::optional<Expression> exponent_of(const Expression& expression, int& left) {
  if (expression.is_constant() && expression.value() > 0) return std::log(expression.value());
  if (expression.op() == Op::quick_exp) return expression.operands()[0];
  if ((expression.op() != Op::multiply && expression.op() != Op::divide) || --left < 0)
    return std::nullopt;
  const auto a = exponent_of(expression.operands()[0], left);
  const auto b = exponent_of(expression.operands()[1], left);
  if (!a || !b) return std::nullopt;
  return expression.op() == Op::multiply ? *a + *b : *a - *b;
}

Expression quick_power(const Expression& base, const Expression& power) {
  constexpr double kMostProducts = 16;
  const double twice = power.is_constant() ? 2 * power.value() : 0;
  if (twice != std::floor(twice)) return quick_exp(power * quick_log(base));
  if (twice <= 0 || twice > 2 * kMostProducts) return Expression::apply(Op::power, {base, power});
  const auto whole = static_cast<std::size_t>(twice / 2);
  std::vector<Expression> factors(whole, base);
  if (twice > 2 * static_cast<double>(whole)) factors.push_back(square_root(base));
  return product(factors);
}

/// Keeps in logs what can stay there, and prefers the operations that are vector code.
Expression quickened(const Expression& part) {
  if (part.operands().empty()) return part;
  const Expression& a = part.operands().front();
  const Expression& b = part.operands().back();
  const auto log_of = [](const Expression& operand) {
    int left = kMostPartsSearched;
    return exponent_of(operand, left);
  };
  switch (part.op()) {
    case Op::exp:
      return quick_exp(a);
    case Op::log:
      return log_of(a).value_or(quick_log(a));
    case Op::sqrt:
    case Op::power: {
      const Expression power = part.op() == Op::sqrt ? 0.5 : b;
      const auto exponent = log_of(a);
      return exponent ? quick_exp(power * *exponent) : quick_power(a, power);
    }
    case Op::equal:
    case Op::less:
    case Op::less_equal: {
      const auto left = log_of(a);
      const auto right = log_of(b);
      return left && right ? Expression::apply(part.op(), {*left, *right}) : part;
    }
    default:
      return part;
  }
}

void take_log(Variable& variable, Equation& equation) {
  equation.is_log = true;
  if (variable.lowest <= 0) equation.low = Edge::open;
  variable.start = std::log(variable.start);
  variable.lowest = std::log(std::max(variable.lowest, 0.0));
  variable.highest = std::log(variable.highest);
}

}  // namespace

Diffusion in_coordinates(Diffusion written) {
  Diffusion diffusion = std::move(written);
  find_natural_edges(diffusion);
  for (std::size_t i = 0; i < diffusion.size(); ++i) {
    Equation& equation = diffusion.equations[i];
    const auto motion = motion_of_log(equation.motion, i);
    if (!motion || diffusion.variables[i].start <= 0 || may_reach_zero(*motion, i, diffusion))
      continue;
    equation.motion = *motion;
    take_log(diffusion.variables[i], equation);
  }
  for (Equation& equation : diffusion.equations) {
    equation.motion.drift = in_coordinates(equation.motion.drift, diffusion);
    for (Expression& factor : equation.motion.noise) factor = in_coordinates(factor, diffusion);
  }
  return diffusion;
}

Expression in_coordinates(const Expression& written, const Diffusion& diffusion) {
  return rebuild(written, [&](const Expression& part) {
    const bool is_log = part.op() == Op::variable && part.index() < diffusion.size() &&
                        diffusion.equations[part.index()].is_log;
    return is_log ? quick_exp(part) : quickened(part);
  });
}

}  // namespace zerovar::detail
