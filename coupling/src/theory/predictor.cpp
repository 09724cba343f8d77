#include "theory/predictor.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "table/settle.hpp"

namespace zerovar::detail {
namespace {

/// Simulators end a path in a state from which it would go on for ever, as soon as they notice.
void end_trapped_paths(const StateTable& table, ValueTable& phase, double never_ending) {
  ValueTable closed = phase;
  std::ranges::replace(closed.roles, Role::final, Role::outside);
  settle_endless(table, closed, never_ending);
  for (StateId state = 0; state < table.size(); ++state) {
    if (closed.roles[state] == Role::final) phase.make_final(state, closed.pay[state]);
  }
}

/// Where paths start, each place as likely as the next, and what they are paid from there.
struct Origins {
  std::vector<Exit> places;  // In the atlas, by rising time left.
  double flow = 1;
  std::vector<PathMoments> moments{};
};

Origins single_origin(const StepLaws& laws, StateId state) {
  const ValueTable& first = first_lasting(laws.phases());
  return {{{state, static_cast<std::size_t>(&first - laws.phases().data()), first.grid.length}}};
}

/// The law of the exits, by an even lattice in place of random numbers.
Origins exits_of(const ApproximationData& u, const StepLaws& laws, Budget& budget) {
  constexpr std::size_t kPoints = 1U << 15U;
  std::vector<ExitLaw::Uniforms> lattice;
  for (std::size_t i = 0; i < kPoints; ++i) {
    const double place = static_cast<double>(i) + 0.5;
    lattice.push_back({place / kPoints, std::fmod(place * std::numbers::phi, 1)});
  }
  budget.spend(u.exits->work());
  Deadline never{kInfinity};
  Origins origins{u.exits->draw(lattice, never), u.split.flow};
  for (Exit& exit : origins.places) {
    exit.state = laws.table().states().find(u.table->states()[exit.state]);
    if (laws.phases()[exit.phase].role(exit.state) == Role::outside) throw AtlasTooSmall{};
  }
  std::ranges::sort(origins.places, {}, &Exit::time_left);
  return origins;
}

/// Fills in the origins of one phase as the moments pass their times, linearly between two.
class Collector {
 public:
  Collector(Origins& origins, std::size_t phase, MomentsByState at_end)
      : origins_(&origins), phase_(phase), earlier_(std::move(at_end)) {}

  void operator()(double left, const MomentsByState& moments) {
    const std::vector<Exit>& places = origins_->places;
    for (; next_ < places.size() && places[next_].time_left <= left * (1 + 1e-9); ++next_) {
      const Exit& place = places[next_];
      if (place.phase != phase_) continue;
      const PathMoments& low = earlier_[place.state];
      const PathMoments& high = moments[place.state];
      const double share = (left - place.time_left) / (left - earlier_left_);
      const auto between = [&](Number PathMoments::* part) {
        return share > 1e-6 ? share * low.*part + (1 - share) * high.*part : high.*part;
      };
      origins_->moments[next_] = {between(&PathMoments::mean), between(&PathMoments::variance),
                                  between(&PathMoments::at_edge)};
    }
    earlier_ = moments;
    earlier_left_ = left;
  }

 private:
  Origins* origins_;
  std::size_t phase_;
  std::size_t next_ = 0;
  MomentsByState earlier_;
  double earlier_left_ = 0;
};

/// Of one sample, as it enters the estimate.
PathMoments sample_moments(StepLaws& laws, const Accounting& accounting,
                           std::span<const double> means, Origins origins, Budget& budget) {
  const std::vector<ValueTable>& phases = laws.phases();
  MomentsByState moments = endless_moments(laws, accounting, means, budget);
  for (const Exit& place : origins.places) origins.moments.push_back(moments[place.state]);
  for (std::size_t index = phases.size() - 1; index-- > 0;) {
    if (phases[index].grid.length == 0) continue;
    const ValueTable& next = first_lasting(std::span{phases}.subspan(index + 1));
    const MomentsByState after_resets = moments;
    for (StateId state = 0; state < moments.size(); ++state)
      moments[state] = after_resets[phases[index].after_resets(state)];
    moments = bounded_moments(laws, index, accounting, moments, next,
                              Collector{origins, index, moments}, budget);
  }

  const std::size_t count = origins.places.size();
  PathMoments sample;
  for (std::size_t i = 0; i < count; ++i)
    sample.mean += origins.flow * origins.places[i].weight * origins.moments[i].mean / count;
  for (std::size_t i = 0; i < count; ++i) {
    const Number weight = origins.flow * origins.places[i].weight;
    const auto [mean, variance, at_edge] = origins.moments[i];
    const Number surprise = weight * mean - sample.mean;
    sample.variance += (weight * weight * variance + surprise * surprise) / count;
    sample.at_edge += weight * weight * at_edge / count;
  }
  return sample;
}

/// The variance, if the edge of the atlas has not spoilt it. `size` is that of the answer.
Number checked(const PathMoments& sample, Number size) {
  const Number rounding = (kSampleRounding * size) * (kSampleRounding * size);
  if (!is_finite(sample.mean) || std::isnan(sample.variance.significand()))
    throw SolverFailure{"the answer is infinite"};
  if (sample.variance < rounding * 1e-6) return 0;
  if (sample.at_edge > 1e-3 * sample.variance && sample.variance > rounding) throw AtlasTooSmall{};
  return sample.variance;
}

}  // namespace

Predictor::Predictor(Problem problem, Atlas atlas)
    : problem_(std::move(problem)), atlas_(std::move(atlas)) {
  for (ValueTable& phase : atlas_.phases) {
    phase.roles.resize(atlas_.table->size(), Role::outside);
    phase.pay.resize(atlas_.table->size());
  }
  if (const Total* total = problem_.data().total())
    end_trapped_paths(*atlas_.table, atlas_.phases.back(), total->never_ending);
}

Number Predictor::variance(const Design& design, Budget& budget) {
  // All that the equations would show of an exact control is their own error.
  const bool is_always_on = problem_.data().question.advice.regions.empty();
  if (design.method == Method::control && design.u->is_exact && is_always_on) return 0;
  const std::vector<Role>& roles = first_lasting(atlas_.phases).roles;
  const auto known =
      static_cast<std::uint64_t>(std::ssize(roles) - std::ranges::count(roles, Role::outside));
  const bool is_outgrown = design.uses_exits() && design.u->summary.resolution >= known;
  if (roles[0] == Role::outside || is_outgrown || atlas_.leak > 0.01) throw AtlasTooSmall{};
  return problem_.data().total() != nullptr ? of_total(design, budget)
                                            : of_long_run(design, budget);
}

StepLaws Predictor::laws_of(const Design& design) const {
  return {*design.experiment, design.method, design.u, *atlas_.table, atlas_.phases};
}

const std::vector<double>& Predictor::means(Budget& budget) {
  if (means_.empty()) means_ = endless_means(*atlas_.table, atlas_.phases.back(), {}, budget);
  return means_;
}

Number Predictor::of_total(const Design& design, Budget& budget) {
  StepLaws laws = laws_of(design);
  const bool uses_exits = design.uses_exits();
  const PathMoments sample = sample_moments(
      laws, {.coefficient = design.coefficient}, means(budget),
      uses_exits ? exits_of(*design.u, laws, budget) : single_origin(laws, 0), budget);
  return checked(sample, sample.mean);
}

Number Predictor::of_long_run(const Design& design, Budget& budget) {
  // A window's variance constant is that of cycles from any state, with their holding times drawn.
  const bool is_window = design.experiment->kind() == Experiment::Kind::window;
  const StateIndex& states = atlas_.table->states();
  if (!atlas_.home) throw SolverFailure{"no state was found to which every path returns"};
  const StateId home = is_window ? *atlas_.home : states.find(design.experiment->start());
  if (atlas_.phases.front().role(home) != Role::inside) throw AtlasTooSmall{};
  const Cycles& cycles = cycles_from(home, budget);
  const Experiment experiment =
      Experiment::cycle(problem_, design.experiment->compiled().codec.unpack(states[home]));

  const auto variance_with = [&](Method method, Accounting accounting) {
    accounting.coefficient = design.coefficient;
    accounting.draws_holding_times = is_window && problem_.data().time() == Time::continuous;
    std::vector<double> means(states.size());
    for (std::size_t i = 0; i < means.size(); ++i)
      means[i] = accounting.share * cycles.rewards[i] - accounting.charge * cycles.lengths[i];
    StepLaws laws{experiment, method, design.u, *atlas_.table, cycles.phases};
    Origins origins =
        design.uses_exits() ? exits_of(*design.u, laws, budget) : single_origin(laws, home);
    const Number size = origins.flow * cycles.average * cycles.length;
    return checked(sample_moments(laws, accounting, means, std::move(origins), budget), size);
  };
  // Importance sampling takes the lengths from plain paths of their own.
  const Number variance =
      design.method == Method::importance
          ? variance_with(Method::importance, {}) +
                variance_with(Method::plain, {.share = 0, .charge = cycles.average})
          : variance_with(design.method, {.charge = cycles.average});
  return variance / cycles.length;
}

const Predictor::Cycles& Predictor::cycles_from(StateId home, Budget& budget) {
  if (const auto known = cycles_.find(home); known != cycles_.end()) return known->second;
  const StateTable& table = *atlas_.table;
  std::vector<ValueTable> phases = cycle_phases(atlas_.phases.front(), {&home, 1});
  std::vector<double> rewards = endless_means(table, phases[1], {}, budget);
  std::vector<double> lengths = endless_means(table, phases[1], {.share = 0, .charge = -1}, budget);

  const Row row = table.row(home);
  double reward = phases[0].pay[home] / row.total;
  double length = 1 / row.total;
  for (std::size_t i = 0; i < row.targets.size(); ++i) {
    reward += row.rates[i] / row.total * rewards[row.targets[i]];
    length += row.rates[i] / row.total * lengths[row.targets[i]];
  }
  if (!std::isfinite(length)) throw SolverFailure{"cycles need not end"};
  return cycles_[home] = {std::move(phases), std::move(rewards), std::move(lengths),
                          reward / length, length};
}

}  // namespace zerovar::detail
