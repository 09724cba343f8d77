#include "table/settle.hpp"

#include <cmath>

#include "budget.hpp"
#include "expression/range.hpp"
#include "table/components.hpp"

namespace zerovar::detail {
namespace {

/// What the paths from one component can meet.
struct Prospects {
  Range running{0, 0};                   // Within the component.
  Range settled{kInfinity, -kInfinity};  // The values of final states; empty at first.
  bool meets_unsettled = false;
  bool is_discounted = false;

  void meet(const ValueTable& phase, StateId state) {
    if (phase.roles[state] == Role::final) {
      settled = hull(settled, {phase.pay[state], phase.pay[state]});
    } else {
      meets_unsettled = true;
    }
  }

  /// Whether paths stay for ever, and their sum needs no arithmetic.
  [[nodiscard]] bool is_closed() const {
    return !meets_unsettled && settled.low > settled.high &&
           (!is_discounted || running.width() == 0);
  }
  [[nodiscard]] bool is_constant() const {
    return !meets_unsettled && running.width() == 0 && settled.low == settled.high &&
           (!is_discounted || settled.low == 0);
  }
};

Prospects prospects_of(const RowTable& table, const ValueTable& phase, const Components& components,
                       std::size_t index) {
  Prospects prospects;
  for (const StateId state : components[index]) {
    prospects.running = hull(prospects.running, {phase.pay[state], phase.pay[state]});
    prospects.is_discounted = prospects.is_discounted || !phase.discount(state).is_neutral();
    for (const StateId target : table.row(state).targets) {
      if (components.number[target] != index) prospects.meet(phase, target);
    }
  }
  return prospects;
}

void make_final(ValueTable& phase, std::span<const StateId> states, double value) {
  if (std::isnan(value)) {
    throw SolverFailure{
        "paths are paid rewards of both signs for ever, so their total is undefined"};
  }
  for (const StateId state : states) phase.make_final(state, value);
}

}  // namespace

void settle_endless(const RowTable& table, ValueTable& phase, double never_ending) {
  const Components components = find_components(table, phase.roles);
  for (std::size_t index = 0; index < components.size(); ++index) {
    const Prospects prospects = prospects_of(table, phase, components, index);
    const auto [lowest, highest] = prospects.settled;
    if (prospects.is_closed()) {
      const Range for_ever = prospects.running * Range{kInfinity, kInfinity};
      make_final(
          phase, components[index],
          std::isinf(never_ending) ? never_ending : never_ending + for_ever.low + for_ever.high);
    } else if (prospects.is_constant()) {
      make_final(phase, components[index], lowest);
    } else if (lowest == -kInfinity || highest == kInfinity) {
      make_final(phase, components[index], lowest == highest ? lowest : lowest + highest);
    }
  }
}

void settle_bounded(const RowTable& table, ValueTable& phase, const ValueTable& next) {
  const Components components = find_components(table, phase.roles);
  for (std::size_t index = 0; index < components.size(); ++index) {
    Prospects prospects = prospects_of(table, phase, components, index);
    // The time may run out here, or on the jump to anywhere else.
    for (const StateId state : components[index]) {
      prospects.meet(next, phase.after_resets(state));
      if (phase.failed_resets.contains(state)) prospects.meets_unsettled = true;
      for (const StateId target : table.row(state).targets) prospects.meet(next, target);
    }
    if (prospects.is_constant()) make_final(phase, components[index], prospects.settled.low);
  }
}

void settle_total(const RowTable& table, std::span<ValueTable> phases, double never_ending) {
  settle_endless(table, phases.back(), never_ending);
  for (std::size_t index = phases.size() - 1; index-- > 0;) {
    if (phases[index].grid.length == 0) continue;
    settle_bounded(table, phases[index], first_lasting(phases.subspan(index + 1)));
  }
}

Range pay_ahead(const RowTable& table, const ValueTable& phase, StateId state) {
  Range pay{0, 0};
  std::vector<bool> is_seen(table.size());
  for (std::vector<StateId> open{state}; !open.empty();) {
    const StateId next = open.back();
    open.pop_back();
    if (is_seen[next] || phase.roles[next] == Role::outside) continue;
    is_seen[next] = true;
    pay = hull(pay, {phase.pay[next], phase.pay[next]});
    const auto targets = table.row(next).targets;
    if (phase.roles[next] == Role::inside) open.insert(open.end(), targets.begin(), targets.end());
  }
  return pay;
}

}  // namespace zerovar::detail
