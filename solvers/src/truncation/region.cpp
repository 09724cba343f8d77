#include "truncation/region.hpp"

#include <algorithm>
#include <utility>

#include "truncation/components.hpp"

namespace zerovar::detail {

Region::Region(const StateTable& table, std::span<const Role> roles, double leak)
    : columns(roles.size(), kNoState) {
  Components components = find_components(table, roles);
  states = std::move(components.states);
  const auto size = std::ssize(states);
  Eigen::Index jumps = 0;
  for (StateId index = 0; index < states.size(); ++index) {
    columns[states[index]] = index;
    jumps += std::ssize(table.row(states[index]).targets);
  }

  chain.starts.assign(components.starts.begin(), components.starts.end());
  chain.leave = loops = Vector::Zero(size);
  chain.rates.resize(size, size);
  chain.rates.reserve(jumps);
  std::vector<std::pair<StateId, double>> entries;
  for (Eigen::Index i = 0; i < size; ++i) {
    const Row row = table.row(states[i]);
    entries.clear();
    for (std::size_t jump = 0; jump < row.targets.size(); ++jump) {
      const StateId column = columns[row.targets[jump]];
      if (column == kNoState) {
        const double kept = roles[row.targets[jump]] == Role::outside ? leak : 1;
        chain.leave[i] += kept * row.rates[jump];
        loops[i] += (1 - kept) * row.rates[jump];
      } else if (column == i) {
        loops[i] += row.rates[jump];
      } else {
        entries.emplace_back(column, row.rates[jump]);
      }
    }
    std::ranges::sort(entries);
    chain.rates.startVec(i);
    for (const auto& [column, rate] : entries) chain.rates.insertBack(i, column) = rate;
  }
  chain.rates.finalize();
}

Vector Region::gather(std::span<const double> by_state) const {
  Vector inside(chain.size());
  for (Eigen::Index i = 0; i < inside.size(); ++i) inside[i] = by_state[states[i]];
  return inside;
}

SteppedChain Region::stepped(const TimeGrid& grid) const {
  return grid.kind == TimeGrid::Kind::steps ? SteppedChain::by_jumps(chain, loops)
                                            : SteppedChain::uniformised(chain, grid.length);
}

}  // namespace zerovar::detail
