#include "table/values.hpp"

#include <cmath>

#include "linear/endless.hpp"
#include "table/region.hpp"

namespace zerovar::detail {
namespace {

void append(std::vector<double>& slices, const Vector& slice) {
  if (!slice.allFinite()) throw SolverFailure{"the values are beyond the range of a double"};
  slices.insert(slices.end(), slice.begin(), slice.end());
}

/// Per unit of time in each state inside, with this much time left.
using RewardAt = std::function<Vector(double left)>;

/// Carries stored values from the low end of a stretch of time left to its high end.
Vector advance(const SteppedChain& chain, const ValueTable& phase, Vector value,
               const Vector& reward, Range left, Budget& budget) {
  while (left.width() > 0) {
    const double length = std::min(left.width(), chain.longest_piece());
    value = phase.per_unit(length) *
            step_backward(chain, value, phase.per_unit(left.low) * reward, length, budget);
    left.low = length < left.width() ? left.low + length : left.high;
  }
  return value;
}

/// The same by Euler's implicit steps, whose cost does not depend on the rates. They are exact for
/// a horizon of slightly random length, so tiny values stay positive and near their size.
Vector advance_roughly(TransientChain chain, Vector value, const Vector& reward, double length,
                       Budget& budget) {
  constexpr int kSteps = 2;
  const double rate = kSteps / length;
  chain.leave.array() += rate;
  for (int step = 0; step < kSteps; ++step)
    value = reward_until_leaving(chain, rate * value + reward, budget);
  return value;
}

void solve_steps(const RowTable& table, const Region& region, ValueTable& phase,
                 const Reading& next, const RewardAt& reward, Budget& budget) {
  const SteppedChain chain = region.stepped(phase.grid);
  TimeGrid& grid = phase.grid;
  const std::size_t cells = affordable_cells(grid.length, phase, budget);
  grid.divide(cells);
  if (grid.length * chain.work_per_step() > budget.left()) throw OutOfBudget{};
  phase.zeros_are_exact = phase.zeros_are_exact && static_cast<double>(cells) == grid.length;

  // With no step left it is the next phase that is read, so slice 0 is never used.
  phase.values.reserve((cells + 1) * phase.width);
  phase.values.resize(phase.width);
  Vector value =
      phase.per_unit(1) * reward_with_jumps(table, region, phase, next).cwiseProduct(chain.holding);
  for (std::size_t slice = 1; slice <= cells; ++slice) {
    const Range left{std::max(1.0, grid.times[slice - 1]), grid.times[slice]};
    value = advance(chain, phase, std::move(value), reward(left.low), left, budget);
    append(phase.values, value);
  }
}

/// u in each state of the region as the time of `phases[index]` runs out. A reset to the outside
/// is valued as a jump there is.
Vector value_at_end(const Region& region, std::span<const ValueTable> phases, std::size_t index,
                    double leak, const Beyond& beyond) {
  const ValueTable& next_phase = first_lasting(phases.subspan(index + 1));
  const Reading next = on_entry(phases.subspan(index + 1));
  std::vector<double> outside;
  if (beyond && !phases[index].resets.empty())
    outside = beyond(static_cast<std::size_t>(&next_phase - phases.data()), next_phase.grid.length);
  Vector value(region.chain.size());
  for (Eigen::Index i = 0; i < value.size(); ++i) {
    const StateId state = region.states[i];
    const StateId target = phases[index].after_resets(state);
    if (next_phase.role(target) != Role::outside) {
      value[i] = next(target);
    } else {
      value[i] = (1 - leak) * next(state) + (outside.empty() ? 0 : leak * outside[target]);
    }
  }
  return value;
}

/// `value` is u with no time left.
void solve_smooth(const Region& region, ValueTable& phase, Vector value, const RewardAt& reward,
                  Budget& budget) {
  const SteppedChain chain = region.stepped(phase.grid);
  TimeGrid& grid = phase.grid;
  // With k ticks of the clock to go, u varies over about sqrt(k) ticks. A fine grid pays only where
  // there is no other error.
  const double ticks = chain.clock_rate * grid.length;
  const std::size_t cells = affordable_cells(
      std::clamp(2 * std::sqrt(ticks), 32.0, 128.0) * (phase.zeros_are_exact ? 8 : 1), phase,
      budget);
  grid.divide(cells);
  constexpr double kMostTicksOfARoughU = 2e5;
  const bool is_rough = !phase.zeros_are_exact && ticks > kMostTicksOfARoughU &&
                        !region.chain.grows() && phase.growth == 0;
  if (!is_rough && ticks * chain.work_per_step() > budget.left()) throw OutOfBudget{};
  phase.zeros_are_exact = false;

  const Vector departure = region.chain.departure_rates().array() + phase.growth;
  phase.values.reserve((cells + 1) * phase.width);
  phase.slopes.reserve((cells + 1) * phase.width);
  for (std::size_t slice = 0; slice <= cells; ++slice) {
    if (slice > 0) {
      const Range left{grid.times[slice - 1], grid.times[slice]};
      const Vector paid = reward(middle_of(left));
      value = is_rough ? advance_roughly(region.chain, std::move(value), paid, left.width(), budget)
                       : advance(chain, phase, std::move(value), paid, left, budget);
    }
    append(phase.values, value);
    append(phase.slopes, phase.per_unit(grid.times[slice]) * reward(grid.times[slice]) +
                             region.chain.rates * value - departure.cwiseProduct(value));
  }
  phase.integrate();
}

}  // namespace

std::size_t affordable_cells(double wanted, const ValueTable& phase, const Budget& budget) {
  constexpr double kBytesPerEntry = 3 * sizeof(double);
  constexpr double kTables = 4;  // Two phases, for each of two simulators.
  const auto width = static_cast<double>(phase.width);
  const double entries =
      std::min(std::max(0x1p22, 16 * width), budget.memory_for_values() / kBytesPerEntry / kTables);
  return static_cast<std::size_t>(std::max(1.0, std::min(wanted, entries / width - 1)));
}

void drop_infinite_values(ValueTable& phase) {
  for (std::size_t state = 0; state < phase.pay.size(); ++state) {
    if (!std::isfinite(phase.pay[state])) phase.roles[state] = Role::outside;
  }
}

void solve_values(const RowTable& table, std::span<ValueTable> phases, double leak, Budget& budget,
                  const Beyond& beyond) {
  for (std::size_t index = phases.size(); index-- > 0;) {
    ValueTable& phase = phases[index];
    if (phase.grid.length == 0) continue;
    const Region region{table, phase, leak};
    budget.spend(100 * region.chain.entries());
    phase.columns = region.columns;
    phase.width = region.states.size();
    phase.grid.divide(1);
    if (phase.width == 0) continue;

    Vector inside = reward_inside(table, region, phase);
    const RewardAt reward = [&](double left) -> Vector {
      if (!beyond) return inside;
      const std::vector<double> values = beyond(index, left);
      return reward_with_jumps(table, region, phase, [&](StateId target) {
        if (phase.roles[target] == Role::outside) return values[target];
        return phase.roles[target] == Role::final ? phase.pay[target] : 0;
      });
    };
    if (phase.grid.kind == TimeGrid::Kind::none) {
      append(phase.values, reward_until_leaving(region.chain, reward(kInfinity), budget));
      continue;
    }
    const auto later = phases.subspan(index + 1);
    if (phase.grid.kind == TimeGrid::Kind::smooth) {
      solve_smooth(region, phase, value_at_end(region, phases, index, leak, beyond), reward,
                   budget);
    } else {
      phase.zeros_are_exact = phase.zeros_are_exact && first_lasting(later).zeros_are_exact;
      solve_steps(table, region, phase, on_entry(later), reward, budget);
    }
  }
}

}  // namespace zerovar::detail
