#include "chain/recurrence.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <set>

#include "expression/range.hpp"

namespace zerovar::detail {
namespace {

using Stock = std::vector<double>;

/// A jump that is possible wherever each variable is at least what it needs.
struct Reaction {
  Stock needs;
  Stock shifts;

  [[nodiscard]] bool is_enabled(const Stock& stock) const {
    return std::ranges::equal(needs, stock, std::less_equal{});
  }
  [[nodiscard]] Stock after(Stock stock) const {
    std::ranges::transform(stock, shifts, stock.begin(), std::plus{});
    return stock;
  }
};

/// Nothing for a jump of any other kind.
std::optional<Reaction> reaction_of(const Command& command, const Branch& branch, Chain enabling) {
  Reaction reaction{{}, Stock(enabling.variables.size())};
  for (const Expression& condition : flatten(command.guard, Op::logical_and)) {
    if (condition.is(1)) continue;
    if (condition.op() != Op::less && condition.op() != Op::less_equal) return std::nullopt;
    const Expression& bound = condition.operands()[0];
    const Expression& x = condition.operands()[1];
    if (!bound.is_constant() || x.op() != Op::variable) return std::nullopt;
    double& lowest = enabling.variables[x.index()].lowest;
    lowest = std::max(lowest, condition.op() == Op::less ? std::floor(bound.value()) + 1
                                                         : std::ceil(bound.value()));
  }
  if (!(range_of(branch.weight * branch.tilt, enabling).low > 0)) return std::nullopt;
  for (std::size_t i = 0; i < enabling.variables.size(); ++i)
    reaction.needs.push_back(range_of(Expression::variable(i), enabling).low);
  for (const Assignment& assignment : branch.assignments) {
    const auto shift = assignment.shift();
    if (!shift) return std::nullopt;
    reaction.shifts[assignment.variable] = *shift;
  }
  const bool is_counted =
      std::ranges::all_of(reaction.needs, [](double need) { return std::isfinite(need); });
  return is_counted ? std::optional{reaction} : std::nullopt;
}

/// A way back from the least state that enables the reaction is one from every larger state too.
bool can_be_undone(const Reaction& reaction, std::span<const Reaction> all) {
  constexpr std::size_t kMostStates = 2000;
  const auto total = [](const Stock& stock) {
    return std::accumulate(stock.begin(), stock.end(), 0.0);
  };
  // Smallest first, since sources could go on adding for ever.
  std::set<std::pair<double, Stock>> open{{0, reaction.after(reaction.needs)}};
  std::set<Stock> seen;
  while (!open.empty() && seen.size() < kMostStates) {
    const Stock stock = open.extract(open.begin()).value().second;
    if (stock == reaction.needs) return true;
    if (!seen.insert(stock).second) continue;
    for (const Reaction& next : all) {
      if (next.is_enabled(stock)) open.emplace(total(next.after(stock)), next.after(stock));
    }
  }
  return false;
}

}  // namespace

bool is_proved_irreducible(const Chain& chain) {
  constexpr std::size_t kMostReactions = 300;
  const Chain variables{chain.time, chain.variables, {}};
  std::vector<Reaction> reactions;
  for (const Action& action : chain.actions) {
    if (action.participants.size() != 1) return false;
    for (const Command& command : action.participants.front()) {
      for (const Branch& branch : command.branches) {
        auto reaction = reaction_of(command, branch, variables);
        if (!reaction || reactions.size() == kMostReactions) return false;
        reactions.push_back(*std::move(reaction));
      }
    }
  }
  return std::ranges::all_of(reactions,
                             [&](const Reaction& one) { return can_be_undone(one, reactions); });
}

}  // namespace zerovar::detail
