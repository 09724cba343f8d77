#include "chain/distance.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>
#include <unordered_set>
#include <utility>

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostWays = 64;

/// The conditions that a sum counts, as in (x>=9 ? 1 : 0) + (y>=9 ? 1 : 0). None if it is another
/// kind of sum, or counts only flags: it is then as good a distance as any.
std::vector<Expression> counted_conditions(const Expression& count) {
  std::vector<Expression> terms = flatten(count, Op::add, 2 * kMostWays);
  bool has_depth = false;
  for (Expression& term : terms) {
    const auto parts = term.operands();
    if (term.op() == Op::select && parts[1].is(1) && parts[2].is(0)) {
      term = Expression{parts[0]};
    } else if (term.op() < Op::equal || term.op() > Op::logical_or) {
      return {};
    }
    has_depth = has_depth || std::ranges::any_of(term.operands(), [](const Expression& part) {
                  return part.op() != Op::variable && !part.is(0) && !part.is(1);
                });
  }
  return has_depth && terms.size() > 1 ? terms : std::vector<Expression>{};
}

/// The sums of each choice of `count` distances. None if they are more than kMostWays.
std::vector<Expression> sums_of(std::span<const Expression> distances, std::size_t count) {
  std::vector<int> is_chosen(distances.size());
  std::fill_n(is_chosen.begin(), count, 1);
  std::vector<Expression> sums;
  do {
    if (sums.size() == kMostWays) return {};
    std::vector<Expression> chosen;
    for (std::size_t i = 0; i < distances.size(); ++i) {
      if (is_chosen[i] != 0) chosen.push_back(distances[i]);
    }
    sums.push_back(sum(chosen));
  } while (std::ranges::prev_permutation(is_chosen).found);
  return sums;
}

/// To where at least `wanted` of the distances are zero: the sum of that many of the least.
Expression to_some_of(std::vector<Expression> distances, double wanted) {
  if (!(wanted > 0)) return 0;
  if (wanted > static_cast<double>(distances.size())) return kInfinity;
  const auto count = static_cast<std::size_t>(wanted);
  if (const auto ways = sums_of(distances, count); !ways.empty())
    return std::accumulate(ways.begin() + 1, ways.end(), ways.front(), minimum);
  for (std::size_t sorted = 0; sorted < count; ++sorted) {
    Expression& least = distances[sorted];
    for (Expression& other : std::span{distances}.subspan(sorted + 1))
      std::tie(least, other) = std::pair{minimum(least, other), maximum(least, other)};
  }
  distances.resize(count);
  return sum(distances);
}

class Distances {
 public:
  /// To a state where the expression is nonzero, if `wanted`, or else to one where it is zero.
  Expression to(const Expression& expression, bool wanted) {
    const std::pair key{expression.id(), wanted};
    if (const auto found = known_.find(key); found != known_.end()) return found->second;
    return known_[key] = derive(expression, wanted);
  }

 private:
  /// Its value, whether that is to be reached from below, and whether it has to be passed.
  using Bound = std::tuple<double, bool, bool>;

  Expression derive(const Expression& expression, bool wanted) {
    if (expression.is_constant()) return expression.is(0) == wanted ? kInfinity : 0;
    if (expression.op() == Op::variable) return to_equal(expression, 0, !wanted);

    const Expression& a = expression.operands().front();
    const Expression& b = expression.operands().back();
    switch (expression.op()) {
      case Op::logical_not:
        return to(a, !wanted);
      case Op::logical_and:
      case Op::multiply:
        return wanted ? to(a, true) + to(b, true) : minimum(to(a, false), to(b, false));
      case Op::logical_or:
      case Op::add:
        return wanted ? minimum(to(a, true), to(b, true)) : to(a, false) + to(b, false);
      case Op::divide:
        return to(a, wanted);
      case Op::select:
        return minimum(to(a, true) + to(expression.operands()[1], wanted),
                       to(a, false) + to(b, wanted));
      case Op::equal:
        return to_equal(a, b, wanted);
      case Op::not_equal:
        return to_equal(a, b, !wanted);
      case Op::less:
        return wanted ? to_order(a, b, true) : to_order(b, a, false);
      case Op::less_equal:
        return wanted ? to_order(a, b, false) : to_order(b, a, true);
      default:
        return 0;
    }
  }

  static Expression to_equal(const Expression& a, const Expression& b, bool wanted) {
    return wanted ? maximum(a - b, b - a) : equal(a, b);
  }

  /// To a <= b, or to a < b if `is_strict`.
  Expression to_order(const Expression& a, const Expression& b, bool is_strict) {
    if (a.is_constant()) return to_bound(b, {a.value(), true, is_strict});
    return b.is_constant() ? to_bound(a, {b.value(), false, is_strict}) : gap(a, b, is_strict);
  }

  Expression to_bound(const Expression& moving, Bound bound) {
    const std::pair key{moving.id(), bound};
    if (const auto found = bounded_.find(key); found != bounded_.end()) return found->second;
    return bounded_[key] = take_apart(moving, bound);
  }

  Expression take_apart(const Expression& moving, Bound bound) {
    const auto [value, is_from_below, is_strict] = bound;
    std::vector<Expression> each;
    if (moving.op() == Op::minimum || moving.op() == Op::maximum) {
      for (const Expression& part : moving.operands()) each.push_back(to_bound(part, bound));
      return to_some_of(each, (moving.op() == Op::maximum) == is_from_below ? 1 : 2);
    }
    for (const Expression& condition : counted_conditions(moving))
      each.push_back(to(condition, is_from_below));
    if (each.empty())
      return is_from_below ? gap(value, moving, is_strict) : gap(moving, value, is_strict);
    const double needed = is_from_below ? value : static_cast<double>(each.size()) - value;
    return to_some_of(each, is_strict ? std::floor(needed) + 1 : std::ceil(needed));
  }

  static Expression gap(const Expression& a, const Expression& b, bool is_strict) {
    return is_strict ? select(less(a, b), 0, a - b + 1) : maximum(a - b, 0);
  }

  std::map<std::pair<const void*, Bound>, Expression> bounded_;
  std::map<std::pair<const void*, bool>, Expression> known_;
};

}  // namespace

Expression distance_to_nonzero(const Expression& expression) {
  return Distances{}.to(expression, true);
}

std::vector<Expression> ways_in(const Expression& distance) {
  const auto is_impossible = [](const Expression& way) {
    return std::ranges::any_of(flatten(way, Op::add),
                               [](const Expression& part) { return part.is(kInfinity); });
  };
  std::vector<Expression> ways;
  std::unordered_set<const void*> seen;
  for (std::vector<Expression> open{distance}; !open.empty();) {
    const Expression way = open.back();
    open.pop_back();
    if (!seen.insert(way.id()).second || is_impossible(way)) continue;
    if (way.op() == Op::minimum && ways.size() + open.size() + 2 <= kMostWays) {
      open.insert(open.end(), way.operands().rbegin(), way.operands().rend());
    } else {
      ways.push_back(way);
    }
  }
  return ways.empty() ? std::vector<Expression>{0} : ways;
}

Expression signed_distance(const Expression& way) {
  const auto parts = way.operands();
  if (way.op() == Op::maximum && parts[1].is(0)) return parts[0];
  return way.op() == Op::select && parts[1].is(0) ? parts[2] : way;
}

Expression distance_to_reward(const Question& question) {
  if (const auto* long_run = std::get_if<LongRun>(&question.measure)) {
    return distance_to_nonzero(long_run->running);
  }
  const auto& total = std::get<Total>(question.measure);
  Expression paid = total.terminal;
  for (const Phase& phase : total.phases) {
    // `until` also holds where a path fails, and being near that is no progress.
    const Expression exit =
        phase.exit.is_constant() ? select(phase.until, phase.exit, 0) : phase.exit;
    paid = paid + phase.running + exit;
  }
  return distance_to_nonzero(paid);
}

}  // namespace zerovar::detail
