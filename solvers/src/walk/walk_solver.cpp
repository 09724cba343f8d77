#include "walk/walk_solver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "discount.hpp"
#include "walk/breaks.hpp"
#include "walk/steering.hpp"

namespace zerovar::detail {
namespace {

/// A walk on a lattice only meets u at its points. In a narrow cell, a spline can swing wildly
/// between them, so there each point's value is held over its surroundings.
Piecewise held_on_lattice(const Piecewise& u, const Walk& walk) {
  if (!walk.lattice) return u;
  const double span = walk.lattice->span;
  const auto is_narrow = [&](std::size_t i) { return u.range_of_piece(i).width() < 8 * span; };
  std::vector<double> edges;
  std::vector<double> kinks = u.kinks();
  for (std::size_t i = 1; i < u.pieces().size(); ++i) {
    const Range range = u.range_of_piece(i);
    if (!is_narrow(i - 1) || !is_narrow(i)) edges.push_back(range.low);
    if (is_narrow(i - 1) != is_narrow(i)) kinks.push_back(range.low);
    for (int k = 0; is_narrow(i) && k <= 8; ++k) {
      const double between = span * (std::floor(range.low / span) + k + 0.5);
      if (between <= range.low || between >= range.high) continue;
      edges.push_back(between);
      kinks.push_back(between);
    }
  }
  std::vector<Piecewise::Piece> pieces{u.pieces().front()};
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const Range range{edges[i - 1], edges[i]};
    const std::size_t old = u.index_of(middle_of(range));
    pieces.push_back(is_narrow(old) ? Piecewise::Piece::over(
                                          range, {{u.at(walk.nearest_state(middle_of(range)))}})
                                    : u.pieces()[old]);
  }
  pieces.push_back(u.pieces().back());
  return {std::move(edges), std::move(pieces), distinct_points(std::move(kinks), walk.scale)};
}

/// At each of the prospect's points, the cells that are needed up to there.
std::vector<double> cells_needed(const ProblemData& problem) {
  const Prospect& prospect = *problem.prospect;
  const WalkEquation equation{problem};
  std::vector<double> cells{0};
  for (std::size_t i = 1; i < prospect.points.size(); ++i) {
    const double growth = std::abs(prospect.log_worth[i] - prospect.log_worth[i - 1]);
    const bool is_over =
        equation.stops_at(std::midpoint(prospect.points[i - 1], prospect.points[i]));
    cells.push_back(cells.back() + (is_over ? 0.1 + std::min(growth, 1.0) / 4 : 0.2 + growth / 2));
  }
  return cells;
}

Piecewise steering_for(const TimedU& stage, const ProblemData& problem) {
  const bool may_mislead = !stage.unsigned_u && (problem.prospect->has_both_signs ||
                                                 !problem.question.advice.formulas.empty());
  return steering_of(held_on_lattice(stage.unsigned_u.value_or(stage.u), *problem.walk), problem,
                     may_mislead);
}

/// A start that is drawn is taken to be exponential, with Cramer's root as its rate.
double value_of_start(const Piecewise& u, const Walk& walk) {
  const double rate = walk.starts_stationary ? walk.decay_rate(1) : kInfinity;
  if (rate == kInfinity) return u.at(walk.start());
  double mean = 0;
  for_nodes_after(
      u, {{Distribution::Family::gamma, 1, rate}, 1}, 0, 1e-17,
      [&](std::size_t i, double w, double weight) { mean += weight * u.pieces()[i].at(w); });
  return mean;
}

}  // namespace

std::string walk_equation_needs(const ProblemData& problem) {
  if (!problem.walk) return "a queue or a random walk";
  const WalkEquation equation{problem};
  const bool is_plain = std::ranges::none_of(
      std::array{equation.until, equation.exit, equation.running, equation.discount},
      reads_more_than_value);
  return is_plain ? "" : "a question that reads neither t nor w'";
}

WalkEquation::WalkEquation(const ProblemData& problem) : discount(discount_of(problem)) {
  const Phase phase = lasting_phase(problem);
  until =
      problem.total() != nullptr ? phase.until : less_equal(Expression::variable(Walk::kValue), 0);
  exit = phase.exit;
  running = phase.running;
}

double WalkEquation::pay_at(double w) const {
  const double pay = evaluate_at(stops_at(w) ? exit : running, w);
  if (std::isfinite(pay)) return pay;
  throw SolverFailure{fmt::format("the reward is not finite at w = {:.6g}", w)};
}

double natural_cells(const ProblemData& problem) { return cells_needed(problem).back(); }

bool is_sliver(Range cell, const Walk& walk) {
  return cell.width() < 3 * margin_at(cell.high, walk);
}

std::vector<double> walk_mesh(const ProblemData& problem, double cells) {
  const Prospect& prospect = *problem.prospect;
  const std::vector<double> needed = cells_needed(problem);
  std::vector<double> mesh;
  for (const double edge : edges_around(prospect.breaks, *problem.walk, prospect.reach)) {
    const Range span{prospect.interpolate(needed, mesh.empty() ? edge : mesh.back()),
                     prospect.interpolate(needed, edge)};
    const auto parts = std::lround(cells * span.width() / needed.back());
    for (long i = 1; i < parts; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(parts);
      mesh.push_back(interpolate(needed, prospect.points, span.low + share * span.width()));
    }
    mesh.push_back(edge);
  }
  return mesh;
}

std::vector<StageTime> stage_times(double horizon, double ratio) {
  std::vector<StageTime> times;
  double fewest = 0;
  while (fewest < std::max(horizon, 1.0)) {
    const double most = std::max(std::min(std::floor(fewest * ratio), horizon - 1), fewest);
    times.push_back({std::max(horizon - 1 - most, 0.0), std::round((fewest + most) / 2)});
    fewest = most + 1;
  }
  std::ranges::reverse(times);
  return times;
}

Fit fit_of_total(const ProblemData& problem, const std::vector<TimedU>& stages,
                 const Piecewise& at_start, double table_work) {
  const double work = table_work / std::sqrt(static_cast<double>(stages.size()));
  WalkFit fit{.control = {}, .value = value_of_start(at_start, *problem.walk)};
  for (const TimedU& stage : stages) {
    const Piecewise u = held_on_lattice(stage.u, *problem.walk);
    fit.control.emplace_back(stage.first_step, u, problem.walk, work);
    fit.steering.emplace_back(stage.first_step, steering_for(stage, problem), problem.walk, work);
  }
  return {.is_lopsided = problem.prospect->is_lopsided,
          .walk = std::make_shared<const WalkFit>(std::move(fit))};
}

Fit fit_of_long_run(const ProblemData& problem, const TimedU& cycle, const Piecewise& length,
                    double average, double table_work) {
  const Piecewise& reward = cycle.u;
  std::vector<Piecewise::Piece> pieces{reward.pieces().begin(), reward.pieces().end()};
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    for (std::size_t k = 0; k < kQuinticTerms; ++k)
      pieces[i].shape.coefficients[k] -= average * length.pieces()[i].shape.coefficients[k];
  }
  const Piecewise excess{
      {reward.edges().begin(), reward.edges().end()}, std::move(pieces), reward.kinks()};
  const auto held = [&](const Piecewise& u) { return held_on_lattice(u, *problem.walk); };
  const auto stages = [&](Piecewise u) {
    return Stages{{0, std::move(u), problem.walk, table_work}};
  };
  const WalkFit fit{stages(held(excess)), stages(steering_for(cycle, problem)),
                    stages(held(length)), average};
  return {.is_lopsided = problem.prospect->is_lopsided,
          .walk = std::make_shared<const WalkFit>(fit)};
}

}  // namespace zerovar::detail
