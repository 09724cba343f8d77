#include "expression/range.hpp"

#include <array>
#include <unordered_map>

namespace zerovar::detail {
namespace {

Range range_of(const Variable& variable) {
  const double lowest = variable.lowest > -kLargestInteger ? variable.lowest : -kInfinity;
  return {variable.is_never_negative ? std::max(lowest, 0.0) : lowest,
          variable.highest < kLargestInteger ? variable.highest : kInfinity};
}

/// A power of a base that is not negative is monotone in either operand, so its corners bound it.
Range range_of_power(Range base, Range exponent) {
  if (base.low < 0) return {};
  const auto corner = [](double x, double y) { return std::pow(std::abs(x), y); };
  const auto [low, high] =
      std::minmax({corner(base.low, exponent.low), corner(base.low, exponent.high),
                   corner(base.high, exponent.low), corner(base.high, exponent.high)});
  return {low, high};
}

/// Interval arithmetic.
Range combine(Op op, const std::array<Range, 3>& operands) {
  const auto [a, b, c] = operands;
  const auto increasing = [op, left = a, right = b] {
    return Range{compute(op, {left.low, right.low}), compute(op, {left.high, right.high})};
  };
  switch (op) {
    case Op::floor:
    case Op::ceil:
    case Op::log:
    case Op::exp:
    case Op::quick_exp:
    case Op::quick_log:
    case Op::positive_part:
    case Op::add:
    case Op::minimum:
    case Op::maximum:
      return increasing();
    case Op::sqrt:
      return {std::sqrt(std::max(a.low, 0.0)), std::sqrt(a.high)};
    case Op::sin:
    case Op::cos:
      return {-1, 1};
    case Op::subtract:
      return {a.low - b.high, a.high - b.low};
    case Op::multiply:
      return a * b;
    case Op::add_product:
      return a + b * c;
    case Op::divide:
      return b.low >= 0 || b.high < 0 ? a * Range{1 / b.high, 1 / (b.low + 0.0)} : Range{};
    case Op::power:
      return range_of_power(a, b);
    case Op::modulo:
      return {0, b.high};
    case Op::select:
      return hull(b, c);
    default:
      return {0, 1};
  }
}

Range range_of(const Expression& expression, std::span<const Variable> variables,
               std::unordered_map<const void*, Range>& known) {
  if (expression.op() == Op::variable) {
    // The time, the phase, or a walk's next value.
    const bool is_beyond = expression.index() >= variables.size();
    return is_beyond ? Range{0, kInfinity} : range_of(variables[expression.index()]);
  }
  if (const auto& array = expression.array()) return {array->least(), array->greatest()};
  if (const auto found = known.find(expression.id()); found != known.end()) return found->second;
  std::array<Range, 3> operands{};
  std::ranges::transform(expression.operands(), operands.begin(), [&](const Expression& operand) {
    return range_of(operand, variables, known);
  });
  const Range range = expression.is_constant() ? Range{expression.value(), expression.value()}
                                               : combine(expression.op(), operands);
  return known[expression.id()] = range.low <= range.high ? range : Range{};  // NaN knows nothing.
}

/// What discounting can do within a phase.
struct Weighing {
  Range weight{1, 1};
  double duration;  // The most that the weights can add up to.
};

Weighing weighing_of(Range discount, double length, Time time) {
  const bool is_discrete = time == Time::discrete;
  const double growth = is_discrete ? std::log(std::max(discount.high, 0.0)) : -discount.low;
  if (growth == 0) return {{0, 1}, length};
  const double per_unit = is_discrete ? std::expm1(growth) : growth;
  const double duration = growth == kInfinity ? kInfinity : std::expm1(growth * length) / per_unit;
  return {{0, growth > 0 ? std::exp(growth * length) : 1}, duration};
}

}  // namespace

Range operator*(Range a, Range b) {
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [low, high] = std::minmax(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
  return {low, high};
}

Range range_of(const Expression& expression, std::span<const Variable> variables) {
  std::unordered_map<const void*, Range> known;
  return range_of(expression, variables, known);
}

Range range_of(const Question& question, Time time, std::span<const Variable> variables) {
  if (const auto* long_run = std::get_if<LongRun>(&question.measure))
    return range_of(long_run->running, variables);
  const auto& total = std::get<Total>(question.measure);
  Range at_end = total.is_endless() ? Range{total.never_ending, total.never_ending}
                                    : range_of(total.terminal, variables);
  Range on_the_way{0, 0};
  for (const Phase& phase : total.phases) {
    if (!phase.until.is(0)) at_end = hull(at_end, range_of(phase.exit, variables));
    const bool is_timed = time == Time::discrete || phase.clock == Clock::time;
    Weighing weighing{.duration = is_timed ? phase.length : kInfinity};
    if (total.discount && phase.length > 0)
      weighing = weighing_of(range_of(*total.discount, variables), phase.length, time);
    on_the_way = on_the_way + Range{0, weighing.duration} * range_of(phase.running, variables);
    at_end = at_end * weighing.weight;
  }
  const Range range = on_the_way + at_end;
  return range.low <= range.high ? range : Range{};
}

}  // namespace zerovar::detail
