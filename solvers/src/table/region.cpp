#include "table/region.hpp"

#include <algorithm>
#include <utility>

#include "table/components.hpp"

namespace zerovar::detail {

Region::Region(const RowTable& table, const ValueTable& phase, double leak)
    : columns(phase.roles.size(), kNoState) {
  const std::vector<Role>& roles = phase.roles;
  Components components = find_components(table, roles);
  states = std::move(components.states);
  const auto size = std::ssize(states);
  Eigen::Index jumps = 0;
  for (StateId index = 0; index < states.size(); ++index) {
    columns[states[index]] = index;
    jumps += std::ssize(table.row(states[index]).targets);
  }

  chain.starts.assign(components.starts.begin(), components.starts.end());
  chain.leave = chain.departure = chain.cancelled = loops = holding = Vector::Zero(size);
  chain.rates.resize(size, size);
  chain.rates.reserve(jumps);
  std::vector<std::pair<StateId, double>> entries;
  for (Eigen::Index i = 0; i < size; ++i) {
    const Row row = table.row(states[i]);
    const Discount discount = phase.discount(states[i]);
    const Range own{discount.growth(), discount.growth()};
    growth = i == 0 ? own : hull(growth, own);
    holding[i] = 1 / row.total;
    entries.clear();
    double leaving = 0;
    double moving = 0;
    double looping = 0;
    for (std::size_t jump = 0; jump < row.targets.size(); ++jump) {
      const StateId column = columns[row.targets[jump]];
      const double rate = row.rates[jump];
      if (column == kNoState) {
        const double kept = roles[row.targets[jump]] == Role::outside ? leak : 1;
        leaving += kept * rate;
        looping += (1 - kept) * rate;
      } else if (column == i) {
        looping += rate;
      } else {
        moving += rate;
        entries.emplace_back(column, discount.factor * rate);
      }
    }
    loops[i] = discount.factor * looping;
    const double in_place = discount.rate + (1 - discount.factor) * looping;
    chain.leave[i] = leaving + in_place + (1 - discount.factor) * moving;
    chain.departure[i] = leaving + in_place + moving;
    chain.cancelled[i] = own.high > 0 ? std::max(-in_place, kTiny) : 0;
    std::ranges::sort(entries);
    chain.rates.startVec(i);
    for (const auto& [column, rate] : entries) chain.rates.insertBack(i, column) = rate;
  }
  chain.rates.finalize();
  if (!chain.grows()) chain.departure = chain.cancelled = Vector{};
}

Vector Region::gather(std::span<const double> by_state) const {
  Vector inside(chain.size());
  for (Eigen::Index i = 0; i < inside.size(); ++i) inside[i] = by_state[states[i]];
  return inside;
}

SteppedChain Region::stepped(const TimeGrid& grid) const {
  SteppedChain steps = grid.kind == TimeGrid::Kind::steps
                           ? SteppedChain::by_jumps(chain, loops, holding)
                           : SteppedChain::uniformised(chain, grid.length);
  steps.growth = growth;
  return steps;
}

}  // namespace zerovar::detail
