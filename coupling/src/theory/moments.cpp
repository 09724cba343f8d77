#include "theory/moments.hpp"

#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

#include <algorithm>
#include <cmath>

#include "table/least_solution.hpp"

namespace zerovar::detail {
namespace {

constexpr double kWorkPerWay = 60;

double work_of_sweep(const StateTable& table) {
  return kWorkPerWay * static_cast<double>(table.jumps() + table.size());
}

bool touches_edge(const StepLaw& law, const ValueTable& phase) {
  return std::ranges::any_of(law.ways, [&](const StepLaw::Way& way) {
    return way.rate > 0 && phase.roles[way.target] == Role::outside;
  });
}

/// q l^2, by which the variance after a counted step enters that before it.
double variance_weight(const StepLaw& law, const StepLaw::Way& way) {
  const double factor = way.likelihood_ratio * law.discount.over_step(law.plain_total);
  return way.rate > 0 ? way.rate / law.total * factor * factor : 0;
}

MomentsByState count_down(StepLaws& laws, std::size_t index, const Accounting& accounting,
                          MomentsByState next, const ValueTable& next_phase,
                          const MomentObserver& observe, Budget& budget) {
  const ValueTable& phase = laws.phases()[index];
  if (phase.grid.length * work_of_sweep(laws.table()) > budget.left()) throw OutOfBudget{};
  for (std::uint64_t steps = 1; static_cast<double>(steps) <= phase.grid.length; ++steps) {
    budget.spend(work_of_sweep(laws.table()));
    const auto left = static_cast<double>(steps);
    MomentsByState moments = boundary_of(phase);
    for (StateId state = 0; state < moments.size(); ++state) {
      if (phase.roles[state] != Role::inside) continue;
      moments[state] = after_step(laws.counted(state, {index, left}), accounting, next,
                                  steps == 1 ? next_phase : phase);
    }
    observe(left, moments);
    next = std::move(moments);
  }
  return next;
}

/// The equations of a timed phase, in the time left. Each state has three unknowns in a row.
class TimedEquations {
 public:
  using Unknowns = std::vector<Number>;

  TimedEquations(StepLaws& laws, std::size_t index, const Accounting& accounting)
      : laws_(&laws), index_(index), phase_(&laws.phases()[index]), accounting_(accounting) {}

  /// Returns the fastest rate in the cell below `slice`.
  double enter_cell(std::size_t slice, double left) {
    slice_ = slice;
    double fastest = 0;
    for (StateId state = 0; state < phase_->roles.size(); ++state) {
      if (phase_->roles[state] != Role::inside) continue;
      const StepLaw& law = laws_->timed(state, {index_, left}, slice);
      fastest = std::max(fastest, law.total + law.plain_total + std::abs(law.discount.rate));
    }
    return fastest;
  }

  void operator()(const Unknowns& now, Unknowns& change, double left) const {
    for (std::size_t state = 0; state < phase_->roles.size(); ++state) {
      const PathMoments rate =
          phase_->roles[state] == Role::inside ? rates(now, state, left) : PathMoments{};
      change[3 * state] = rate.mean;
      change[3 * state + 1] = rate.variance;
      change[3 * state + 2] = rate.at_edge;
    }
  }

  static PathMoments of(const Unknowns& all, std::size_t state) {
    return {all[3 * state], all[3 * state + 1], all[3 * state + 2]};
  }

 private:
  [[nodiscard]] PathMoments rates(const Unknowns& now, std::size_t state, double left) const {
    const StepLaw& law = laws_->timed(static_cast<StateId>(state), {index_, left}, slice_);
    const PathMoments here = of(now, state);
    const double growth = law.total - law.plain_total - law.discount.rate;  // Of the weight.
    PathMoments rate{accounting_.pay(law) + (growth - law.total) * here.mean,
                     (2 * growth - law.total) * here.variance,
                     (2 * growth - law.total) * here.at_edge};
    Number source = 0;
    for (const auto& [target, jump_rate, ratio, gain] : law.ways) {
      const PathMoments there = of(now, target);
      const Number surprise = ratio * there.mean - here.mean - accounting_.coefficient * gain;
      source += jump_rate * surprise * surprise;
      rate.mean += jump_rate * ratio * there.mean;
      rate.variance += jump_rate * ratio * ratio * there.variance;
      rate.at_edge += jump_rate * ratio * ratio * there.at_edge;
    }
    rate.variance += source;
    if (touches_edge(law, *phase_)) rate.at_edge += source;
    return rate;
  }

  StepLaws* laws_;
  std::size_t index_;
  const ValueTable* phase_;
  Accounting accounting_;
  std::size_t slice_ = 1;
};

MomentsByState run_clock_back(StepLaws& laws, std::size_t index, const Accounting& accounting,
                              const MomentsByState& next, const MomentObserver& observe,
                              Budget& budget) {
  const ValueTable& phase = laws.phases()[index];
  MomentsByState moments = boundary_of(phase);
  TimedEquations::Unknowns unknowns;
  for (StateId state = 0; state < moments.size(); ++state) {
    if (phase.roles[state] == Role::inside) moments[state] = next[state];
    const auto [mean, variance, at_edge] = moments[state];
    unknowns.insert(unknowns.end(), {mean, variance, at_edge});
  }

  TimedEquations equations{laws, index, accounting};
  boost::numeric::odeint::runge_kutta4<TimedEquations::Unknowns> stepper;
  const double work = 5 * work_of_sweep(laws.table());
  const double fewest_steps = std::clamp(5e7 / work, 256.0, 4096.0);
  if (fewest_steps * work > budget.left()) throw OutOfBudget{};
  const std::vector<double> cells = laws.cells(index);
  for (std::size_t slice = 1; slice < cells.size(); ++slice) {
    const double width = cells[slice] - cells[slice - 1];
    const double fastest = equations.enter_cell(slice, cells[slice]);
    const double steps = std::ceil(width * std::max(2 * fastest, fewest_steps / cells.back()));
    if (steps * work > budget.left()) throw OutOfBudget{};
    for (std::uint64_t step = 0; static_cast<double>(step) < steps; ++step) {
      budget.spend(work);
      const double left = cells[slice - 1] + width * static_cast<double>(step) / steps;
      stepper.do_step(std::cref(equations), unknowns, left, width / steps);
      for (StateId state = 0; state < moments.size(); ++state)
        moments[state] = TimedEquations::of(unknowns, state);
      observe(left + width / steps, moments);
    }
  }
  return moments;
}

}  // namespace

MomentsByState boundary_of(const ValueTable& phase) {
  MomentsByState moments(phase.roles.size());
  for (StateId state = 0; state < moments.size(); ++state) {
    if (phase.roles[state] == Role::final) moments[state].mean = phase.pay[state];
  }
  return moments;
}

PathMoments after_step(const StepLaw& law, const Accounting& accounting, const MomentsByState& next,
                       const ValueTable& next_phase) {
  PathMoments moments;
  if (law.total == 0) return moments;
  const double stay = law.discount.mean_stay(law.plain_total);
  const double factor = law.discount.over_step(law.plain_total);
  const auto payment = [&](const StepLaw::Way& way) {
    return way.likelihood_ratio * (accounting.pay(law) * stay + factor * next[way.target].mean);
  };
  Number gain = 0;
  for (const StepLaw::Way& way : law.ways) {
    moments.mean += way.rate / law.total * payment(way);
    gain += way.rate / law.total * way.gain;
  }

  Number source = 0;
  for (const StepLaw::Way& way : law.ways) {
    const Number surprise =
        payment(way) - moments.mean - accounting.coefficient * factor * (way.gain - gain);
    source += way.rate / law.total * surprise * surprise;
    moments.variance += variance_weight(law, way) * next[way.target].variance;
    moments.at_edge += variance_weight(law, way) * next[way.target].at_edge;
  }
  if (accounting.draws_holding_times) {
    const Number for_stay = accounting.pay(law) * stay + accounting.coefficient * gain;
    source += for_stay * for_stay;  // An exponential time deviates by as much as its mean.
  }
  moments.variance += source;
  if (touches_edge(law, next_phase)) moments.at_edge += source;
  return moments;
}

std::vector<double> endless_means(const StateTable& table, const ValueTable& phase,
                                  const Accounting& accounting, Budget& budget) {
  RowTable kernel{table.size()};
  std::vector<double> source(table.size());
  std::vector<double> weights;
  for (StateId state = 0; state < table.size(); ++state) {
    if (phase.roles[state] == Role::final) source[state] = phase.pay[state];
    if (phase.roles[state] != Role::inside) continue;
    const Row row = table.row(state);
    const Discount discount = phase.discount(state);
    if (row.total + discount.rate <= 0) throw Divergence{state};
    const double stay = discount.mean_stay(row.total);
    source[state] = (accounting.share * phase.pay[state] - accounting.charge) * stay;
    weights.clear();
    for (const double rate : row.rates) weights.push_back(discount.factor * rate * stay);
    kernel.expand(state, {row.targets, weights, 1});
  }
  return least_solution(kernel, source, budget);
}

MomentsByState endless_moments(StepLaws& laws, const Accounting& accounting,
                               std::span<const double> means, Budget& budget) {
  const Moment endless{laws.phases().size() - 1, kInfinity};
  const ValueTable& phase = laws.phases().back();
  MomentsByState moments(means.size());
  for (StateId state = 0; state < means.size(); ++state) moments[state].mean = means[state];
  // Relative to the squared mean, the kernel of a good importance sampler is nearly stochastic.
  const auto scale = [&](StateId state) {
    const bool is_relative = laws.method() == Method::importance && means[state] > 0;
    return is_relative ? moments[state].mean * moments[state].mean : Number{1};
  };

  budget.spend(work_of_sweep(laws.table()));
  RowTable kernel{means.size()};
  std::vector<double> source(means.size());
  std::vector<double> at_edge(means.size());
  std::vector<StateId> targets;
  std::vector<double> weights;
  for (StateId state = 0; state < means.size(); ++state) {
    if (phase.roles[state] != Role::inside) continue;
    const StepLaw& law = laws.counted(state, endless);
    const PathMoments step = after_step(law, accounting, moments, phase);
    source[state] = step.variance / scale(state);
    at_edge[state] = step.at_edge / scale(state);
    targets.clear();
    weights.clear();
    for (const StepLaw::Way& way : law.ways) {
      if (way.rate == 0) continue;
      const bool is_inside = phase.roles[way.target] == Role::inside;
      targets.push_back(way.target);
      weights.push_back(is_inside
                            ? double{variance_weight(law, way) * scale(way.target) / scale(state)}
                            : way.rate / law.total);  // Any weight will do: nothing follows.
    }
    kernel.expand(state, {targets, weights, 1});
  }

  const std::vector<double> variances = least_solution(kernel, source, budget);
  // If part of the chain diverges, so does the whole, whatever lies beyond the edge.
  if (std::ranges::count(variances, kInfinity) == std::ssize(variances))
    at_edge.assign(means.size(), 0);
  if (std::ranges::max(at_edge) > 0) at_edge = least_solution(kernel, at_edge, budget);
  for (StateId state = 0; state < means.size(); ++state) {
    moments[state].variance = variances[state] * scale(state);
    moments[state].at_edge = at_edge[state] * scale(state);
  }
  return moments;
}

MomentsByState bounded_moments(StepLaws& laws, std::size_t phase, const Accounting& accounting,
                               const MomentsByState& next, const ValueTable& next_phase,
                               const MomentObserver& observe, Budget& budget) {
  return laws.phases()[phase].grid.kind == TimeGrid::Kind::smooth
             ? run_clock_back(laws, phase, accounting, next, observe, budget)
             : count_down(laws, phase, accounting, next, next_phase, observe, budget);
}

}  // namespace zerovar::detail
