#include "fluid/tail.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "chain/distance.hpp"
#include "fit/fit_solver.hpp"
#include "fluid/hidden_ways.hpp"
#include "fluid/likeliest_path.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kTailCells = 64;
constexpr std::size_t kSlicesPerCell = 4;  // Of the grid on which the path is found.

Expression exp_of(const Expression& power) {
  return Expression::apply(Op::quick_exp, {clamp(power, -690, 0)});
}

/// Phi(-z) exp(z^2 / 2) for z >= 0, to 0.6% (Borjesson and Sundberg 1979).
Expression mills_ratio(const Expression& z) {
  const Expression root = Expression::apply(Op::sqrt, {add_product(5.51, z, z)});
  return std::numbers::inv_sqrtpi / std::numbers::sqrt2 / add_product(0.661 * z, 0.339, root);
}

/// The chance of being in the set after the time of one of `outlooks`, chosen by `index`.
Expression chance_of(std::span<const Outlook> outlooks, const Expression& index, double steepness,
                     bool is_corrected) {
  const Eigen::Index size = outlooks.front().tilt.size();
  std::vector<Vector> slices;
  for (const auto& [level, tilt, margin, lever, variance] : outlooks) {
    // Z moves in whole units, so the set begins half a unit early, and no nearer than that is sure.
    slices.emplace_back(2 * size + 3) << tilt, lever, level + steepness / 2, margin + 0.5,
        std::sqrt(variance + 0.1);
  }
  const auto linear = [&](Eigen::Index first, Eigen::Index constant) {
    std::vector<Expression> terms{entry_of(slices, constant, index)};
    for (Eigen::Index i = 0; i < size; ++i)
      terms.push_back(add_product(0, entry_of(slices, first + i, index), Expression::variable(i)));
    return sum(terms);
  };
  const Expression bound = linear(0, 2 * size);
  if (!is_corrected) return exp_of(bound);

  const Expression mean = linear(size, 2 * size + 1);
  const Expression deviation = entry_of(slices, 2 * size + 2, index);
  const Expression variance = deviation * deviation;
  const Expression z = steepness * deviation - mean * (1 / deviation);
  // Far behind the path, a sum of jumps has a heavier tail than the normal law (Bernstein's).
  const Expression spread = add_product(2 * variance, 2.0 / 3, maximum(-mean, 0));
  const Expression near = exp_of(bound - mean * mean / spread) * mills_ratio(maximum(z, -z));
  const Expression ahead =
      exp_of(add_product(bound + steepness * steepness / 2 * variance, -steepness, mean));
  return select(less(z, 0), ahead - minimum(near, ahead / 2), near);
}

Expression linear_form(double constant, const Vector& slopes) {
  Expression form = constant;
  for (Eigen::Index i = 0; i < slopes.size(); ++i)
    form = add_product(form, slopes[i], Expression::variable(i));
  return form;
}

/// The same near the path, for one outlook, in few instructions.
Expression chance_near(const Outlook& outlook, double steepness, bool is_corrected) {
  const Expression bound = linear_form(outlook.level + steepness / 2, outlook.tilt);
  if (!is_corrected) return exp_of(bound);
  const double deviation = std::sqrt(outlook.variance + 0.1);
  const Expression mean = linear_form(outlook.margin + 0.5, outlook.lever);
  const Expression power = add_product(bound, -0.45 / (deviation * deviation), mean * mean);
  return mills_ratio(steepness * deviation).value() *
         Expression::apply(Op::quick_exp, {maximum(power, -690)});
}

/// A set that ends the path may be reached at any time. So u is the time that would be spent in it,
/// over the time of one stay. A few outlooks stand for all, and the last for all after it.
Expression chance_of_hitting(const LikeliestPath& path, const TimeGrid& grid,
                             const Expression& left, bool is_corrected) {
  constexpr std::size_t kTerms = 12;
  const double arrival = path.outlooks.front().tilt.norm();
  std::size_t last = path.outlooks.size() - 1;
  while (last > kTerms && path.outlooks[last - 1].tilt.norm() < 0.02 * arrival) --last;
  const auto slice_of = [&](std::size_t half_terms) { return last * half_terms / (2 * kTerms); };
  Expression u = 0;
  for (std::size_t term = 0; term < kTerms; ++term) {
    const double from = grid.times[slice_of(2 * term)];
    const double to = term + 1 < kTerms ? grid.times[slice_of(2 * term + 2)] : grid.length;
    const Outlook& outlook = path.outlooks[slice_of(2 * term + 1)];
    u = add_product(u, path.agitation / 2 * clamp(left - from, 0, to - from),
                    chance_near(outlook, path.steepness, is_corrected));
  }
  return u;
}

}  // namespace

Fit approximate_tail(const ProblemData& problem, const Generator& generator, bool is_corrected,
                     Budget& budget) {
  const Phase phase = lasting_phase(problem);
  TimeGrid cells{TimeGrid::Kind::smooth, phase.length};
  TimeGrid grid = cells;
  cells.divide(kTailCells);
  grid.divide(kTailCells * kSlicesPerCell);
  const Expression left = time_left(problem, phase.length);
  MeanField field{*problem.chain, generator.jumps(), budget};
  const Trajectory mean = follow_forward(
      cells, field.start, [&](double /*left*/, const Vector& x) { return field.velocity(x); });
  refuse_modes(problem, generator, field, cells, mean);

  Expression u = 0;
  for (const Expression& way : ways_in(distance_to_reward(problem.question))) {
    const LikeliestPath path = find_likeliest_path(field, flatten(way, Op::add), grid);
    std::vector<Outlook> by_cell{path.outlooks.front()};
    for (std::size_t cell = 0; cell < kTailCells; ++cell)
      by_cell.push_back(path.outlooks[cell * kSlicesPerCell + kSlicesPerCell / 2]);
    u = u + chance_of(by_cell, slice_above(cells, left), path.steepness, is_corrected);
    if (!phase.until.is(0) && !phase.exit.is(0))
      u = u + chance_of_hitting(path, grid, left, is_corrected);
  }
  u = minimum(u, 1);
  refuse_switches(problem, generator, mean, value_at_start(u, problem));
  return {.u = u, .steering = u, .grids = grids_of(problem, kTailCells)};
}

}  // namespace zerovar::detail
