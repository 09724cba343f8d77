#include "chain/guard_ranges.hpp"

#include <cmath>

namespace zerovar::detail {

std::optional<RangeTest> as_range_test(const Expression& condition) {
  const Op op = condition.op();
  if (op == Op::logical_not) return RangeTest{condition.operands()[0], {0, 0}};
  if (op != Op::less && op != Op::less_equal && op != Op::equal) return std::nullopt;
  const bool is_upper = condition.operands()[1].is_constant();
  const Expression& subject = condition.operands()[is_upper ? 0 : 1];
  const Expression& limit = condition.operands()[is_upper ? 1 : 0];
  if (!limit.is_constant() || !std::isfinite(limit.value())) return std::nullopt;

  double end = limit.value();
  if (op == Op::equal) return RangeTest{subject, {end, end}};
  if (op == Op::less) end = std::nextafter(end, is_upper ? -kInfinity : kInfinity);
  return RangeTest{subject, is_upper ? Range{-kInfinity, end} : Range{end, kInfinity}};
}

Range range_under(const Expression& guard, std::size_t variable, const Chain& chain) {
  Range range{chain.variables[variable].lowest, chain.variables[variable].highest};
  for (const Expression& condition : flatten(guard, Op::logical_and)) {
    const RangeTest test = as_range_test(condition).value_or(RangeTest{condition, {1, 1}});
    if (!test.subject.is_variable(variable)) continue;
    range = {std::max(range.low, std::ceil(test.range.low)),
             std::min(range.high, std::floor(test.range.high))};
  }
  return range;
}

}  // namespace zerovar::detail
