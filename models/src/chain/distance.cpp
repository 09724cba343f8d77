#include "chain/distance.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_set>
#include <utility>

namespace zerovar::detail {
namespace {

class Distances {
 public:
  /// To a state where the expression is nonzero, if `wanted`, or else to one where it is zero.
  Expression to(const Expression& expression, bool wanted) {
    const std::pair key{expression.id(), wanted};
    if (const auto found = known_.find(key); found != known_.end()) return found->second;
    return known_[key] = derive(expression, wanted);
  }

 private:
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
        return wanted ? to_less(a, b) : maximum(b - a, 0);
      case Op::less_equal:
        return wanted ? maximum(a - b, 0) : to_less(b, a);
      default:
        return 0;
    }
  }

  static Expression to_equal(const Expression& a, const Expression& b, bool wanted) {
    return wanted ? maximum(a - b, b - a) : equal(a, b);
  }

  static Expression to_less(const Expression& a, const Expression& b) {
    return select(less(a, b), 0, a - b + 1);
  }

  std::map<std::pair<const void*, bool>, Expression> known_;
};

}  // namespace

Expression distance_to_nonzero(const Expression& expression) {
  return Distances{}.to(expression, true);
}

std::vector<Expression> ways_in(const Expression& distance) {
  constexpr std::size_t kMostWays = 64;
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
