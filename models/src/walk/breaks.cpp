#include "walk/breaks.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "expression/derivative.hpp"
#include "expression/substitution.hpp"
#include "walk/piecewise.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostBreaks = 48;

/// An equality holds at a point alone, which shows as a change in the order of its two sides.
std::vector<Expression> sided_switches(std::span<const Expression> functions) {
  std::vector<Expression> switches;
  for (const Expression& function : functions) {
    for (const Expression& each : switches_in(function)) {
      const bool is_equality = each.op() == Op::equal || each.op() == Op::not_equal;
      switches.push_back(is_equality ? less(each.operands()[0], each.operands()[1]) : each);
    }
    // A narrow bump or a pole, as in exp(-(w - 9)^2), sits where some factor changes its sign.
    for (const Expression& part : parts_of(function)) {
      if (part.op() != Op::power && part.op() != Op::multiply && part.op() != Op::divide) continue;
      for (const Expression& factor : part.operands()) {
        if (factor.op() == Op::add || factor.op() == Op::subtract)
          switches.push_back(less(factor, 0));
      }
    }
  }
  return switches;
}

/// Of the two neighbouring doubles between which something changes, the one that was meant.
double rounder_of(Range pair, const Walk& walk) {
  const double digits = std::pow(10, 11 - std::floor(std::log10(pair.high)));
  const double round =
      walk.lattice ? walk.nearest_state(pair.high) : std::rint(pair.high * digits) / digits;
  return std::abs(round - pair.high) <= 1e-14 * pair.high ? round : pair.high;
}

void add_changes(const Expression& function, std::span<const double> points, const Walk& walk,
                 std::vector<double>& breaks) {
  const auto value = [&](double w) {
    const double found = evaluate_at(function, w);
    return std::isnan(found) ? -kInfinity : found;
  };
  std::size_t found = 0;
  double low = 0;
  for (const double point : points) {
    while (found < kMostBreaks && value(low) != value(point)) {
      const double before = value(low);
      Range pair{low, point};
      while (std::nextafter(pair.low, kInfinity) < pair.high && pair.high > margin_at(0, walk))
        (value(middle_of(pair)) == before ? pair.low : pair.high) = middle_of(pair);
      breaks.push_back(rounder_of(pair, walk));
      low = pair.high;
      ++found;
    }
    low = point;
  }
}

/// Where the law of a step has corners, as with a constant time, u has a kink one step before each
/// break, and a milder one two steps before.
void add_echoes(std::vector<double>& breaks, const Walk& walk) {
  const auto first = walk.summands[0].quadrature.corners();
  const auto second = walk.summands[1].quadrature.corners();
  if (walk.lattice || breaks.size() * first.size() * second.size() > 6) return;
  std::vector<double> echoes = breaks;
  for (int steps = 0; steps < 2 && echoes.size() <= 4; ++steps) {
    for (const double place : std::exchange(echoes, {})) {
      for (std::size_t i = 0; i < first.size() * second.size(); ++i) {
        const double step = first[i % first.size()] + second[i / first.size()];
        if (step < place && std::abs(step) > 1e-3 * walk.scale) echoes.push_back(place - step);
      }
    }
    breaks.insert(breaks.end(), echoes.begin(), echoes.end());
  }
}

void tidy(std::vector<double>& breaks, const Walk& walk) {
  std::ranges::sort(breaks);
  const auto repeats = std::ranges::unique(
      breaks, [&](double left, double right) { return right - left < 4 * margin_at(right, walk); });
  breaks.erase(repeats.begin(), repeats.end());
  breaks.resize(std::min(breaks.size(), kMostBreaks));
}

}  // namespace

std::vector<double> points_around(std::span<const double> centres, double scale, double far) {
  std::vector<double> points{0};
  while (points.back() < far) {
    const double here = points.back();
    const auto next = std::ranges::upper_bound(centres, here);
    const double ahead = next != centres.end() ? *next - here : kInfinity;
    const double behind = next != centres.begin() ? here - *std::prev(next) : here;
    const double step = (scale + std::min(ahead, behind)) / 5;
    points.push_back(std::min(ahead < 1.5 * step ? *next : here + step, far));
  }
  return points;
}

std::vector<double> breaks_in(std::span<const Expression> functions, const Walk& walk, double far) {
  const std::vector<Expression> switches = sided_switches(functions);
  std::vector<double> breaks{0};
  // The kink of abs(w - 5) shows where to look for the two ends of abs(w - 5) < 0.01.
  for (int pass = 0; pass < 2 && !switches.empty(); ++pass) {
    const std::vector<double> points = points_around(breaks, walk.scale, far);
    for (const Expression& each : switches) add_changes(each, points, walk, breaks);
    tidy(breaks, walk);
  }
  add_echoes(breaks, walk);
  tidy(breaks, walk);
  return breaks;
}

std::vector<double> edges_around(std::span<const double> breaks, const Walk& walk, double reach) {
  std::vector<double> edges;
  for (const double place : breaks) {
    const double margin = margin_at(place, walk);
    if (place + 2 * margin >= reach) break;
    if (place > 0) edges.push_back(place - margin);
    edges.push_back(place + margin);
  }
  edges.push_back(reach);
  return edges;
}

}  // namespace zerovar::detail
