#include "aggregation/correction.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "aggregation/correction_axes.hpp"
#include "aggregation/newton_equations.hpp"
#include "discount.hpp"
#include "expression/substitution.hpp"
#include "fit/fit_solver.hpp"
#include "fit/visit_reader.hpp"
#include "workers.hpp"

namespace zerovar::detail {
namespace {

std::size_t steered_phase(const LumpedQuestion& question) {
  // A cycle's first phase is just its first jump.
  const auto is_steered = [](const Phase& phase) {
    return phase.length > 0 && phase.clock == Clock::time;
  };
  return std::ranges::find_if(question.phases, is_steered) - question.phases.begin();
}

std::optional<FeatureAxis> time_axis(const ProblemData& problem, const TimeGrid& grid) {
  if (grid.kind == TimeGrid::Kind::none) return std::nullopt;
  return FeatureAxis{slice_above(grid, time_left(problem, grid.length)), grid.times.size(), 1};
}

/// Of `worth` times the visits' weights.
Number mean_worth(const Visits& visits, const Expression& worth) {
  const Program program = compile_for(visits, {&worth, 1});
  Number sum = 0;
  VisitReader reader{program, visits};
  reader.for_each([&](std::size_t index, std::size_t lane) {
    sum += visits.visits[index].weight * reader.output(0)[lane];
  });
  return sum / visits.size();
}

/// Reads, for each outcome of a step, its share in S, whether it ends the path, and its point. The
/// first outcome is the state itself, with the share of its reward.
class StepReader {
 public:
  StepReader(const VisitReader& reader, std::size_t outcomes, std::size_t axes)
      : reader_(&reader), outcomes_(outcomes), here_(axes), there_(axes) {}

  void add_to(NewtonEquations& equations, std::size_t lane, double weight, bool is_free) {
    const auto output = [&](std::size_t outcome, std::size_t field) {
      return reader_->output(outcome * (2 + here_.size()) + field)[lane];
    };
    const auto read_point = [&](std::size_t outcome, std::vector<std::size_t>& point) {
      for (std::size_t i = 0; i < point.size(); ++i)
        point[i] = static_cast<std::uint32_t>(output(outcome, 2 + i));
    };
    double sum = 0;
    for (std::size_t outcome = 0; outcome < outcomes_; ++outcome) sum += output(outcome, 0);
    if (!is_finite_above(0, sum)) return;

    read_point(0, here_);
    double ending = output(0, 0) / sum;
    for (std::size_t outcome = 1; outcome < outcomes_; ++outcome) {
      const double chance = output(outcome, 0) / sum;
      if (output(outcome, 1) != 0) {
        ending += chance;
      } else if (chance > 0) {
        read_point(outcome, there_);
        equations.add_move(here_, there_, -chance);
      }
    }
    if (ending > 0) equations.add_point(here_, ending);
    // On weighted paths S - 1 makes the reward still to come a martingale. An outlier is tamed.
    const double excess = sum > 2 ? 1 + std::log(sum / 2) : sum - 1;
    equations.test(here_, weight, is_free ? std::log(sum) : excess);
  }

 private:
  const VisitReader* reader_;
  std::size_t outcomes_;
  std::vector<std::size_t> here_;
  std::vector<std::size_t> there_;
};

}  // namespace

/// Of a step from a state.
struct Correction::Outcome {
  Expression rate;
  Expression ends;
  Expression worth;
  std::vector<Expression> point;
};

Correction::Correction(const ProblemData& problem, LumpedQuestion question, const Lumping& lumping,
                       Expression base, TimeGrid grid, const Budget& budget)
    : problem_(&problem),
      question_(std::move(question)),
      phase_(steered_phase(question_)),
      grid_(std::move(grid)),
      base_(std::move(base)),
      tables_({lumping.distance, lumping.distances}, time_axis(problem, grid_),
              correction_axes(lumping, budget.memory_for_values())) {}

Expression Correction::u() const { return base_ * tables_.factor(); }

double Correction::work_per_visit() const {
  const auto tables = static_cast<double>(tables_.others().size());
  return 300 + 20 * tables * tables + 10 * tables * static_cast<double>(question_.jumps.size());
}

/// The first is the state itself. In continuous time the next cell of the grid is one more.
std::vector<Correction::Outcome> Correction::outcomes() const {
  const Phase& phase = question_.phases[phase_];
  Outcome here{0, 0, u(), {tables_.distance().level}};
  for (const FeatureAxis& axis : tables_.others()) here.point.push_back(axis.level);
  const auto changed = [](Outcome outcome, Expression rate, auto change) {
    for (Expression& level : outcome.point) level = change(level);
    return Outcome{std::move(rate), change(outcome.ends), change(outcome.worth), outcome.point};
  };
  const std::size_t time = problem_->chain->variables.size();
  const auto at_time = [&](const Expression& later, const Expression& is_over, Expression rate) {
    Outcome outcome = changed(here, std::move(rate),
                              [&](const Expression& e) { return substitute(e, {{time, later}}); });
    outcome.ends = is_over;
    outcome.worth = select(is_over, question_.phases.back().exit, outcome.worth);
    return outcome;
  };

  const Expression next_step = Expression::variable(time) + 1;
  Outcome arrived = grid_.kind == TimeGrid::Kind::steps
                        ? at_time(next_step, equal(next_step, grid_.length), 0)
                        : here;
  arrived.worth = select(phase.until & !arrived.ends, phase.exit, arrived.worth);
  arrived.ends = arrived.ends | phase.until;
  std::vector<Outcome> outcomes{here};
  for (const Jump& jump : question_.jumps)
    outcomes.push_back(
        changed(arrived, jump.rate, [&](const Expression& e) { return jump.after(e); }));
  if (grid_.kind == TimeGrid::Kind::smooth) {
    const auto times = std::make_shared<const LookupArray>(grid_.times);
    const Expression& slice = tables_.others()[1].level;
    const auto left = [&](double below) { return Expression::lookup(times, slice - below); };
    outcomes.push_back(
        at_time(grid_.length - (left(1) + left(2)) / 2, equal(slice, 1), 1 / (left(0) - left(1))));
  }
  return outcomes;
}

Mesh Correction::mesh_for(const Visits& visits, std::size_t distance_knots) const {
  const std::vector<FeatureAxis>& axes = tables_.others();
  std::vector<Expression> levels(axes.size());
  std::ranges::transform(axes, levels.begin(), &FeatureAxis::level);
  const Program program = compile_for(visits, levels);
  std::vector<Range> seen(axes.size(), {kInfinity, 0});
  VisitReader reader{program, visits};
  reader.for_each([&](std::size_t /*visit*/, std::size_t lane) {
    for (std::size_t i = 0; i < axes.size(); ++i)
      seen[i] = hull(seen[i], {reader.output(i)[lane], reader.output(i)[lane]});
  });
  Mesh mesh;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const auto high = static_cast<std::size_t>(seen[i].high);
    const auto low = static_cast<std::size_t>(std::min(seen[i].low, seen[i].high));
    // The table of the distance alone has to smooth the lumps' noise out.
    mesh.add_table(Hats::across(tables_.distance().levels,
                                i == 0 ? 160 : distance_knots * (axes[i].is_fine ? 2 : 1)),
                   Hats::around(axes[i], low, high));
  }
  return mesh;
}

double Correction::improve(const Visits& visits, bool are_free, std::size_t distance_knots,
                           Budget& budget) {
  const std::vector<Outcome> all = outcomes();
  const Expression& u = all.front().worth;
  const bool is_discrete = problem_->time() == Time::discrete;
  const Expression discount = discount_of(*problem_);
  Expression total = is_discrete ? 0 : discount;
  for (const Outcome& outcome : all) total = total + outcome.rate;
  const Expression per_state = 1 / (total * u);
  // As StepReader has them, and then what weighs the visit.
  std::vector<Expression> outputs;
  for (const Outcome& outcome : all) {
    const Expression worth = outcome.rate * outcome.worth * (is_discrete ? discount : 1);
    const Expression paid = outputs.empty() ? question_.phases[phase_].running
                                            : select(less(0, outcome.rate), worth, 0);
    outputs.insert(outputs.end(), {paid * per_state, outcome.ends});
    outputs.insert(outputs.end(), outcome.point.begin(), outcome.point.end());
  }
  outputs.push_back(u * total);
  const Program program = compile_for(visits, outputs);
  const Mesh mesh = mesh_for(visits, distance_knots);
  budget.spend(static_cast<double>(visits.size()) * (work_per_state(program) + work_per_visit()));

  const Number usual = mean_worth(visits, outputs.back());
  constexpr std::size_t kParts = 4;
  std::vector<NewtonEquations> parts(kParts, NewtonEquations{mesh});
  Workers{budget.threads()}.run(kParts, [&](std::size_t part) {
    VisitReader reader{program, visits};
    StepReader step{reader, all.size(), all.front().point.size()};
    reader.for_each(part, kParts, [&](std::size_t index, std::size_t lane) {
      if (lane == 0) budget.check_time();
      const Visit& visit = visits.visits[index];
      const double share = reader.output(outputs.size() - 1)[lane];
      const double weight = are_free ? 1 : std::min<double>(visit.weight * share / usual, 50);
      if (visit.phase == phase_ && weight > 1e-3) step.add_to(parts[part], lane, weight, are_free);
    });
  });
  NewtonEquations& equations = parts.front();
  for (const NewtonEquations& part : std::span{parts}.subspan(1)) equations.add(part);

  const auto [step, change] = equations.solve(budget);
  tables_.multiply(mesh, step);
  unknowns_ = static_cast<std::size_t>(mesh.size());
  return change;
}

}  // namespace zerovar::detail
