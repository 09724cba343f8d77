#include "truncation/total_answer.hpp"

#include <cmath>

#include "linear/transient_chain.hpp"
#include "truncation/settle.hpp"

namespace zerovar::detail {

Range bounds_from(const Flow& flow, Range outside) {
  const ExitSplit& split = flow.split;
  if (std::isinf(split.collected)) return {split.collected, split.collected};
  const double lost = split.flow > 0 ? kUnresolved + flow.lost : 0;
  const Range exits{std::max(0.0, split.flow * (1 - split.relative_error) - lost),
                    split.flow * (1 + split.relative_error) + lost};
  return Range{split.collected - split.collected_error, split.collected + split.collected_error} +
         exits * outside;
}

TableAnswer answer_total(const TableBuilder& builder, const Total& total, const Chain& chain,
                         Budget& budget) {
  const StateTable& table = *builder.table();
  std::vector<ValueTable> phases = builder.phases();
  settle_endless(table, phases.back(), total.never_ending);
  for (std::size_t index = phases.size() - 1; index-- > 0;) {
    if (phases[index].grid.length == 0) continue;
    settle_bounded(table, phases[index], first_lasting(std::span{phases}.subspan(index + 1)));
  }

  std::vector<double> start(table.size());
  start[0] = 1;
  Flow flow = follow(table, phases, start, budget);
  for (std::size_t index = 0; index < phases.size(); ++index) {
    const PhaseFlow& reached = flow.phases[index];
    for (StateId state = 0; state < reached.entry.size(); ++state) {
      if (reached.entry[state] + reached.exits[state] > 0) builder.check_reached(index, state);
    }
  }
  if (std::isnan(flow.split.collected)) throw SolverFailure{"the total is undefined"};

  const Range range = range_of(total, chain);
  // Within a horizon, an exit too rare to resolve is taken not to be paid a fortune.
  const bool leaks = flow.split.flow > (total.phases.back().length < kInfinity ? kUnresolved : 0);
  const Range bounds =
      range.clamp(bounds_from(flow, leaks ? range : Range{-1e100, 1e100}.clamp(range)));
  return {.value = range.clamp(flow.split.collected),
          .bounds = bounds,
          .leaks = leaks && std::isfinite(flow.split.collected),
          .phases = std::move(phases),
          .flow = std::move(flow)};
}

}  // namespace zerovar::detail
