// Conjuncts such as x=3 fix their variables at once. What remains is settled by halving ranges, and
// dropping the halves in which interval arithmetic shows that the condition fails.
#include "prism/only_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostWork = 5'000'000;  // In operations on intervals.

struct Interval {
  double low;
  double high;
};

/// A range for each variable.
using Box = std::vector<Interval>;

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr Interval kAnything{kNan, kNan};  // Every comparison with it is undecided.

double width(const Interval& interval) { return interval.high - interval.low; }
bool is_point(const Interval& interval) { return interval.low == interval.high; }
bool is_finite(const Interval& interval) { return std::isfinite(width(interval)); }

Interval truth(bool surely, bool surely_not) {
  return {surely ? 1.0 : 0.0, surely_not ? 0.0 : 1.0};
}

/// For an operation that is monotone in each operand, and so is extreme at a corner.
Interval over_corners(Op op, const Interval& a, const Interval& b) {
  if (!is_finite(a) || !is_finite(b)) return kAnything;
  const auto [low, high] =
      std::minmax({compute(op, {a.low, b.low}), compute(op, {a.low, b.high}),
                   compute(op, {a.high, b.low}), compute(op, {a.high, b.high})});
  return {low, high};
}

Interval over_choices(const Interval& condition, const Interval& a, const Interval& b) {
  if (is_point(condition)) return condition.low != 0 ? a : b;
  if (!is_finite(a) || !is_finite(b)) return kAnything;
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

/// Holds all the values of an operation whose operands lie in these intervals.
Interval enclose(Op op, const std::array<Interval, 3>& operands) {
  const auto [a, b, c] = operands;
  if (std::ranges::all_of(operands, is_point)) {
    const double value = compute(op, {a.low, b.low, c.low});
    return {value, value};
  }
  const bool are_apart = a.high < b.low || b.high < a.low;
  switch (op) {
    case Op::equal:
      return truth(false, are_apart);
    case Op::not_equal:
      return truth(are_apart, false);
    case Op::less:
      return truth(a.high < b.low, a.low >= b.high);
    case Op::less_equal:
      return truth(a.high <= b.low, a.low > b.high);
    case Op::select:
      return over_choices(a, b, c);
    case Op::divide:
      return b.low > 0 || b.high < 0 ? over_corners(op, a, b) : kAnything;
    case Op::log:
    case Op::power:
    case Op::modulo:
      return kAnything;
    default:
      return over_corners(op, a, b);
  }
}

Interval enclose(const Expression& expression, const Box& box,
                 std::unordered_map<const void*, Interval>& known) {
  if (expression.is_constant()) return {expression.value(), expression.value()};
  if (expression.op() == Op::variable) return box[expression.index()];
  if (const auto found = known.find(expression.id()); found != known.end()) return found->second;
  std::array<Interval, 3> operands{};
  std::ranges::transform(expression.operands(), operands.begin(),
                         [&](const Expression& operand) { return enclose(operand, box, known); });
  return known[expression.id()] = enclose(expression.op(), operands);
}

/// A value that the variable cannot have is left for the search to reject.
void fix(Box& box, const Expression& variable, const Expression& value) {
  if (variable.op() != Op::variable || !value.is_constant()) return;
  Interval& range = box[variable.index()];
  const double nearest = std::fmin(std::fmax(std::floor(value.value()), range.low), range.high);
  range = {nearest, nearest};
}

void fix_by_conjuncts(Box& box, const Expression& condition,
                      std::unordered_set<const void*>& seen) {
  if (!seen.insert(condition.id()).second) return;
  const std::span<const Expression> operands = condition.operands();
  if (condition.op() == Op::logical_and) {
    for (const Expression& operand : operands) fix_by_conjuncts(box, operand, seen);
  } else if (condition.op() == Op::equal) {
    fix(box, operands[0], operands[1]);
    fix(box, operands[1], operands[0]);
  } else if (condition.op() == Op::logical_not) {
    fix(box, operands[0], 0);
  } else {
    fix(box, condition, 1);
  }
}

/// Two of the states in `whole` that satisfy the condition, or as many as there are.
std::vector<std::vector<double>> find_two(const Box& whole, const Expression& condition,
                                          const Place& place) {
  std::vector<std::vector<double>> states;
  std::vector<Box> boxes{whole};
  std::size_t work = 0;
  while (!boxes.empty() && states.size() < 2) {
    Box box = std::move(boxes.back());
    boxes.pop_back();
    std::unordered_map<const void*, Interval> known;
    const bool may_hold = enclose(condition, box, known).high != 0;
    work += known.size() + box.size();
    if (work > kMostWork) {
      throw error_at(
          place,
          "could not work out whether exactly one state satisfies the initial condition; "
          "give each variable its value, as in x=1 & y=0");
    }
    if (!may_hold) continue;

    const auto widest = std::ranges::max_element(box, {}, width);
    if (widest == box.end() || is_point(*widest)) {
      std::vector<double>& state = states.emplace_back();
      for (const Interval& range : box) state.push_back(range.low);
      if (evaluate(condition, state) == 0) states.pop_back();
      continue;
    }
    const auto [low, high] = *widest;
    const double middle = low + std::floor(width(*widest) / 2);
    *widest = {middle + 1, high};
    boxes.push_back(box);
    *widest = {low, middle};
    boxes.push_back(std::move(box));
  }
  return states;
}

}  // namespace

std::vector<double> only_state(const Chain& chain, const Expression& condition,
                               const Place& place) {
  Box box;
  for (const Variable& variable : chain.variables)
    box.push_back({variable.lowest, variable.highest});
  std::unordered_set<const void*> seen;
  fix_by_conjuncts(box, condition, seen);

  const std::vector<std::vector<double>> states = find_two(box, condition, place);
  if (states.empty()) throw error_at(place, "no state satisfies the initial condition");
  if (states.size() == 1) return states.front();
  throw error_at(place,
                 fmt::format("several initial states are not supported, since an answer is the "
                             "value in one state; the initial condition allows both {} and {}",
                             describe_state(chain, states[0]), describe_state(chain, states[1])));
}

}  // namespace zerovar::detail
