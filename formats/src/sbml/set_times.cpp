#include "sbml/set_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "expression/substitution.hpp"
#include "limits.hpp"

namespace zerovar::detail {
namespace {

/// level + slope * time.
struct TimeLine {
  double level;
  double slope;
};

std::optional<TimeLine> line_of(const Expression& value, std::size_t time, int depth) {
  if (value.is_constant()) return TimeLine{value.value(), 0};
  if (value.is_variable(time)) return TimeLine{0, 1};
  if (value.operands().size() != 2 || depth == 0) return std::nullopt;
  const auto a = line_of(value.operands()[0], time, depth - 1);
  const auto b = a ? line_of(value.operands()[1], time, depth - 1) : std::nullopt;
  if (!a || !b) return std::nullopt;
  if (value.op() == Op::add) return TimeLine{a->level + b->level, a->slope + b->slope};
  if (value.op() == Op::subtract) return TimeLine{a->level - b->level, a->slope - b->slope};
  if (value.op() == Op::divide && b->slope == 0)
    return TimeLine{a->level / b->level, a->slope / b->level};
  if (value.op() != Op::multiply || (a->slope != 0 && b->slope != 0)) return std::nullopt;
  return TimeLine{a->level * b->level, a->level * b->slope + a->slope * b->level};
}

/// Where the left side of a comparison passes the right.
struct TimeCrossing {
  double time;
  bool is_upward;
};

std::optional<TimeCrossing> crossing_of(const Expression& part, std::size_t time) {
  constexpr int kDeepestLine = 8;
  const Op op = part.op();
  if (op != Op::less && op != Op::less_equal && op != Op::equal && op != Op::not_equal)
    return std::nullopt;
  const auto line = line_of(part.operands()[0] - part.operands()[1], time, kDeepestLine);
  if (!line || line->slope == 0 || std::isnan(line->level / line->slope)) return std::nullopt;
  return TimeCrossing{-line->level / line->slope, line->slope > 0};
}

}  // namespace

void SetTimes::learn(const Expression& expression, const Place& place) {
  for (const Expression& part : parts_of(expression)) {
    const auto crossing = crossing_of(part, time_);
    if (!crossing || crossing->time < 0 || std::isinf(crossing->time)) continue;
    const auto next = std::ranges::lower_bound(times_, crossing->time);
    if (next == times_.end() || *next != crossing->time) times_.insert(next, crossing->time);
    if (times_.size() > kMostSetTimes + 1)
      throw error_at(place,
                     fmt::format("the model changes at more than {} set times", kMostSetTimes));
  }
}

std::optional<Expression> SetTimes::staged(const Expression& expression) const {
  bool reads_time = false;
  Expression result =
      replace_parts(expression, [&](const Expression& part) -> std::optional<Expression> {
        reads_time = reads_time || part.is_variable(time_);
        const auto crossing = crossing_of(part, time_);
        if (!crossing) return std::nullopt;
        const auto index =
            static_cast<double>(std::ranges::lower_bound(times_, crossing->time) - times_.begin());
        std::vector<Expression> sides{Expression::variable(stage_),
                                      crossing->time < 0 ? -1 : 2 * index};
        if (!crossing->is_upward) std::ranges::reverse(sides);
        return Expression::apply(part.op(), std::move(sides));
      });
  return reads_time ? std::nullopt : std::optional{std::move(result)};
}

std::set<std::size_t> SetTimes::turning_stages(const Expression& staged) const {
  std::set<std::size_t> stages;
  for (const Expression& part : parts_of(staged)) {
    const auto sides = part.operands();
    if (sides.size() != 2 || (!sides[0].is_variable(stage_) && !sides[1].is_variable(stage_)))
      continue;
    const double stage = sides[sides[0].is_constant() ? 0 : 1].value();
    if (stage >= 0)
      stages.insert({static_cast<std::size_t>(stage), static_cast<std::size_t>(stage) + 1});
  }
  return stages;
}

}  // namespace zerovar::detail
