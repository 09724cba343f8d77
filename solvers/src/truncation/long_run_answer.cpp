#include "truncation/long_run_answer.hpp"

#include <algorithm>
#include <cmath>

#include "linear/endless.hpp"
#include "table/components.hpp"
#include "table/region.hpp"
#include "table/settle.hpp"
#include "truncation/total_answer.hpp"

namespace zerovar::detail {
namespace {

using StateSet = std::span<const StateId>;

class LongRunSolver {
 public:
  LongRunSolver(const TableBuilder& builder, Range range, Budget& budget)
      : table_(builder.table().get()),
        base_(builder.phases().front()),
        components_(find_components(*table_, base_.roles)),
        range_(range),
        budget_(&budget) {}

  TableAnswer solve() {
    std::vector<StateSet> closed;
    for (std::size_t index = 0; index < components_.size(); ++index) {
      const auto leaves = [&](StateId target) { return components_.number[target] != index; };
      if (!has_jump(components_[index], leaves)) closed.push_back(components_[index]);
    }
    if (!closed.empty()) return over_closed_classes(closed);
    if (const auto entered = sure_component()) return over_cycles(components_[*entered]);
    return until_exit();
  }

 private:
  template <class Predicate>
  [[nodiscard]] bool has_jump(StateSet from, Predicate to) const {
    return std::ranges::any_of(
        from, [&](StateId state) { return std::ranges::any_of(table_->row(state).targets, to); });
  }

  /// The component that every path enters before it can leave the table, if there is one.
  [[nodiscard]] std::optional<std::size_t> sure_component() const {
    if (base_.roles[0] != Role::inside) return std::nullopt;
    const auto is_outside = [&](StateId state) { return base_.roles[state] == Role::outside; };
    std::optional<std::size_t> found;
    std::vector<bool> reached(components_.size());
    reached[components_.number[0]] = true;
    for (std::size_t index = components_.size(); index-- > 0;) {
      if (!reached[index]) continue;
      if (has_jump(components_[index], is_outside)) {
        if (found) return std::nullopt;
        found = index;
        continue;
      }
      for (const StateId state : components_[index]) {
        for (const StateId to : table_->row(state).targets) reached[components_.number[to]] = true;
      }
    }
    return found;
  }

  [[nodiscard]] std::vector<double> mass_at(StateSet states) const {
    std::vector<double> mass(table_->size());
    for (const StateId state : states) mass[state] = 1;
    return mass;
  }

  /// In each set, the state visited most in a million jumps or so. Cycles from it are short, which
  /// keeps their equations well conditioned and their simulation quick.
  std::vector<StateId> busiest(std::span<const StateSet> sets) {
    ValueTable within{.roles = std::vector(table_->size(), Role::outside)};
    std::vector<StateId> chosen;
    for (const StateSet set : sets) {
      for (const StateId state : set) within.roles[state] = Role::inside;
      chosen.push_back(set.front());
    }
    Region region{*table_, within};
    const Vector jump_rates = region.chain.departure_rates() + region.loops;
    region.chain.leave += 1e-6 * jump_rates;
    constexpr bool kRoughly = true;
    const Vector visits =
        time_until_leaving(region.chain, region.gather(mass_at(chosen)), *budget_, kRoughly)
            .x.cwiseProduct(jump_rates);
    std::ranges::transform(sets, chosen.begin(), [&](StateSet set) {
      return std::ranges::max(set, {},
                              [&](StateId state) { return visits[region.columns[state]]; });
    });
    return chosen;
  }

  /// The rewards less `average`, on the way to `ends`.
  [[nodiscard]] ValueTable excess(double average, StateSet ends) const {
    ValueTable phase = cycle_phases(base_, ends)[1];
    for (StateId state = 0; state < table_->size(); ++state) {
      if (phase.roles[state] == Role::inside) phase.pay[state] -= average;
    }
    return phase;
  }

  TableAnswer over_cycles(StateSet component) {
    const std::vector<StateId> home = busiest({&component, 1});
    std::vector<ValueTable> phases = cycle_phases(base_, home);
    Flow flow = follow(*table_, phases, mass_at(home), *budget_);
    const double value = range_.clamp(flow.split.collected / flow.split.collected_time);
    return {value,           to_interval(range_), true,        std::move(phases),
            std::move(flow), excess(value, home), home.front()};
  }

  /// With no state that is sure to be reached, the best guess is the average up to the first exit.
  TableAnswer until_exit() {
    Flow flow = follow(*table_, {&base_, 1}, *budget_);
    const double time = flow.split.collected_time;
    const double value = range_.clamp(time > 0 ? flow.split.collected / time : 0);
    return {value, to_interval(range_), true, {base_}, std::move(flow), excess(value, {})};
  }

  /// The average in one closed class, and a bound on its error.
  [[nodiscard]] std::pair<double, double> class_average(StateSet members,
                                                        const Flow& cycles) const {
    Range rewards{kInfinity, -kInfinity};
    double length = 0;
    double reward = 0;
    double magnitude = 0;
    for (const StateId state : members) {
      const double time = cycles.phases[0].time[state] + cycles.phases[1].time[state];
      rewards = hull(rewards, {base_.pay[state], base_.pay[state]});
      length += time;
      reward += time * base_.pay[state];
      magnitude += (time + kUnresolved / cycles.split.relative_error) * std::abs(base_.pay[state]);
    }
    const double error = 3 * cycles.split.relative_error * magnitude / length;
    return {rewards.clamp(reward / length), std::min(error, rewards.width())};
  }

  /// Weighs the average of each class by the probability of ending up in it.
  TableAnswer over_closed_classes(std::span<const StateSet> classes) {
    const std::vector<StateId> homes = busiest(classes);
    const Flow cycles = follow(*table_, cycle_phases(base_, homes), mass_at(homes), *budget_);

    ValueTable averages{.roles = base_.roles, .pay = std::vector<double>(table_->size())};
    ValueTable errors = averages;
    for (const StateSet members : classes) {
      const auto [average, error] = class_average(members, cycles);
      for (const StateId state : members) {
        averages.make_final(state, average);
        errors.make_final(state, error);
      }
    }
    const auto expected = [&](ValueTable phase) {
      settle_endless(*table_, phase, 0);
      return follow(*table_, {&phase, 1}, *budget_);
    };
    Flow flow = expected(averages);
    flow.split.collected_error += 2 * expected(errors).split.collected;

    TableAnswer answer{.value = range_.clamp(flow.split.collected),
                       .bounds = to_interval(range_.clamp(bounds_from(flow, range_))),
                       .leaks = flow.split.flow > 0,
                       .excess = excess(0, homes)};
    for (StateId state = 0; state < table_->size(); ++state) {
      if (answer.excess.roles[state] != Role::inside) continue;
      answer.excess.pay[state] -=
          averages.roles[state] == Role::final ? averages.pay[state] : double{answer.value};
    }
    if (classes.size() == 1 && !answer.leaks) {
      answer.regeneration = homes.front();
      answer.phases = cycle_phases(base_, homes);
    }
    answer.flow = std::move(flow);
    return answer;
  }

  const StateTable* table_;
  ValueTable base_;
  Components components_;
  Range range_;
  Budget* budget_;
};

}  // namespace

TableAnswer answer_long_run(const TableBuilder& builder, const ProblemData& problem,
                            Budget& budget) {
  // Nothing ends a path, so it can reach every state of the table.
  for (StateId state = 0; state < builder.table()->size(); ++state) builder.check_reached(0, state);
  return LongRunSolver{builder, problem.range, budget}.solve();
}

}  // namespace zerovar::detail
