#include "truncation/total_answer.hpp"

#include <cmath>

#include "linear/transient_chain.hpp"
#include "table/settle.hpp"

namespace zerovar::detail {

namespace {

/// Settles the start as infinite if paths can reach states whose weights grow for ever.
Flow follow_from_start(const StateTable& table, std::span<ValueTable> phases, Budget& budget) {
  try {
    return follow(table, phases, budget);
  } catch (const Divergence& divergence) {
    // Only a total of one endless phase can diverge, and the start leads to where it does.
    const Range pay = pay_ahead(table, phases.back(), static_cast<StateId>(divergence.state));
    if ((pay.low < 0) == (pay.high > 0)) throw;
    phases.back().make_final(0, pay.high > 0 ? kInfinity : -kInfinity);
    return follow(table, phases, budget);
  }
}

}  // namespace

Range bounds_from(const Flow& flow, Range outside) {
  const ExitSplit& split = flow.split;
  if (std::isinf(split.collected)) return {split.collected, split.collected};
  const double lost = split.flow > 0 ? kUnresolved + flow.lost : 0;
  const Range exits{std::max(0.0, split.flow * (1 - split.relative_error) - lost),
                    split.flow * (1 + split.relative_error) + lost};
  return Range{split.collected - split.collected_error, split.collected + split.collected_error} +
         exits * outside;
}

TableAnswer answer_total(const TableBuilder& builder, const ProblemData& problem, Budget& budget) {
  const StateTable& table = *builder.table();
  const Total& total = *problem.total();
  std::vector<ValueTable> phases = builder.phases();
  settle_total(table, phases, total.never_ending);
  Flow flow = follow_from_start(table, phases, budget);
  for (std::size_t index = 0; index < phases.size(); ++index) {
    const PhaseFlow& reached = flow.phases[index];
    for (StateId state = 0; state < reached.entry.size(); ++state) {
      if (reached.entry[state] + reached.exits[state] > 0) builder.check_reached(index, state);
      if (reached.time[state] > 0) builder.check_resets(index, state);
    }
  }
  if (std::isnan(flow.split.collected)) throw SolverFailure{"the total is undefined"};

  const Number unit = flow.split.unit;
  const Range range = in_units(problem.range, unit);
  const double length = total.phases.back().length;
  if (unit != 1) phases.front().growth = unit.log() / length;
  // Within a horizon, an exit too rare to resolve is taken not to be paid a fortune, unless a
  // discount can make it one.
  const bool leaks = flow.split.flow > (length < kInfinity && !may_grow(problem) ? kUnresolved : 0);
  const Range bounds =
      range.clamp(bounds_from(flow, leaks ? range : Range{-1e100, 1e100}.clamp(range)));
  return {.value = range.clamp(flow.split.collected) * unit,
          .bounds = to_interval(bounds, unit),
          .leaks = leaks && std::isfinite(flow.split.collected),
          .phases = std::move(phases),
          .flow = std::move(flow)};
}

}  // namespace zerovar::detail
