#include "table/flow.hpp"

#include <cmath>
#include <utility>

#include "linear/endless.hpp"
#include "linear/passage.hpp"
#include "table/region.hpp"

namespace zerovar::detail {
namespace {

/// Makes the occupation positive in every state that `start` can reach in `steps` jumps, where mass
/// that was cut off left it zero.
void mark_reachable(const TransientChain& chain, const Vector& start, double steps,
                    Passage& occupation) {
  std::vector<double> depth(start.size(), kInfinity);
  std::vector<Eigen::Index> queue;
  const auto reach = [&](Eigen::Index i, double jumps) {
    if (depth[i] < kInfinity) return;
    depth[i] = jumps;
    queue.push_back(i);
  };
  for (Eigen::Index i = 0; i < start.size(); ++i) {
    if (start[i] > 0) reach(i, 0);
  }
  for (std::size_t done = 0; done < queue.size();) {
    const Eigen::Index i = queue[done++];
    occupation.end[i] = keep_positive(occupation.end[i]);
    if (depth[i] >= steps) continue;
    occupation.time[i] = keep_positive(occupation.time[i]);
    occupation.exit_time[i] = keep_positive(occupation.exit_time[i]);
    for (SparseMatrix::InnerIterator entry{chain.rates, i}; entry; ++entry)
      reach(entry.col(), depth[i] + 1);
  }
}

bool pays_nothing(const ValueTable& phase) {
  for (std::size_t state = 0; state < phase.roles.size(); ++state) {
    if (phase.roles[state] != Role::outside && phase.pay[state] != 0) return false;
  }
  return true;
}

Passage occupy_for_ever(const Region& region, const Vector& start, Budget& budget) {
  Passage passage;
  try {
    const Bounded time = time_until_leaving(region.chain, start, budget);
    passage.time = passage.exit_time = time.x;
    passage.relative_error = time.relative_error;
  } catch (const Divergence& divergence) {
    throw Divergence{region.states[divergence.state]};
  }
  passage.end.setZero(start.size());
  return passage;
}

class Follower {
 public:
  Follower(const StateTable& table, double tail, Budget& budget)
      : table_(&table), budget_(&budget) {
    flow_.tail = tail;
  }

  Flow run(std::span<const ValueTable> phases, std::vector<double> mass) && {
    flow_.exits.assign(mass.size(), 0);
    for (const ValueTable& phase : phases) {
      flow_.phases.emplace_back();
      if (phase.grid.length > 0) mass = pass_through(phase, std::move(mass));
    }
    for (const double exit : flow_.exits) flow_.split.flow += exit;
    if (std::isinf(flow_.magnitude)) return std::move(flow_);
    flow_.split.collected_error =
        flow_.split.relative_error * flow_.magnitude + worth_of_lost(phases);
    return std::move(flow_);
  }

 private:
  /// A bound on what the mass that was cut off, or added to stop underflow, could have collected.
  [[nodiscard]] double worth_of_lost(std::span<const ValueTable> phases) const {
    if (flow_.split.relative_error == 0) return 0;  // Nothing was solved.
    double bound = kUnresolved * largest_pay_;
    for (const ValueTable& phase : phases) {
      if (phase.grid.kind == TimeGrid::Kind::none) continue;
      bound += flow_.lost * largest_pay_ * (1 + phase.grid.length);
    }
    return bound;
  }

  /// Returns the distribution with which the next phase begins.
  std::vector<double> pass_through(const ValueTable& phase, std::vector<double> entry) {
    const std::size_t size = entry.size();
    PhaseFlow& record = flow_.phases.back() = {std::move(entry), std::vector<double>(size),
                                               std::vector<double>(size)};
    for (StateId state = 0; state < size; ++state) arrive(phase, state, record.entry[state]);

    std::vector<double> next(size);
    const Region region{*table_, phase};
    const Vector start = region.gather(record.entry);
    if (start.size() == 0 || start.maxCoeff() == 0) return next;
    budget_->spend(100 * region.chain.entries());

    record.may_shrink = pays_nothing(phase);
    const Passage passage = occupy(region, phase.grid, start);
    flow_.split.relative_error += passage.relative_error + region.chain.entries() * kEpsilon;
    flow_.split.unit *= passage.unit;  // Only a discount changes it, and then this phase is first.
    for (Eigen::Index i = 0; i < start.size(); ++i) {
      const StateId state = region.states[i];
      stay(phase, state, passage.time[i], [&](StateId target, double mass) {
        if (phase.roles[target] == Role::final) arrive(phase, target, mass);
      });
      jump(phase, state, passage.exit_time[i], [&](StateId target, double mass) {
        if (phase.roles[target] != Role::outside) return;
        record.exits[target] += mass;
        arrive(phase, target, mass);
      });
      if (phase.grid.kind != TimeGrid::Kind::steps) {
        next[phase.after_resets(state)] += passage.end[i];
        continue;
      }
      // The last step lands in the next phase, wherever it goes.
      stay(phase, state, passage.end[i] / table_->row(state).total,
           [&](StateId target, double mass) { next[target] += mass; });
    }
    return next;
  }

  Passage occupy(const Region& region, const TimeGrid& grid, const Vector& start) {
    if (grid.kind == TimeGrid::Kind::none) return occupy_for_ever(region, start, *budget_);
    const double length = grid.kind == TimeGrid::Kind::steps ? grid.length - 1 : grid.length;
    const Horizon horizon{length, flow_.tail, flow_.phases.back().may_shrink};
    const double work_before = budget_->spent();
    Passage passage = pass_forward(region.stepped(grid), start, horizon, *budget_);
    flow_.stepping_work += budget_->spent() - work_before;
    flow_.lost += passage.lost;
    if (passage.is_cut) {
      mark_reachable(region.chain, start, grid.kind == TimeGrid::Kind::steps ? length : kInfinity,
                     passage);
    }
    return passage;
  }

  /// Pays for `time` in a state, and hands on the mass that jumps from it meanwhile.
  template <class Land>
  void stay(const ValueTable& phase, StateId state, double time, Land land) {
    if (time == 0) return;
    flow_.phases.back().time[state] += time;
    flow_.split.collected_time += time;
    collect(time, phase.pay[state]);
    jump(phase, state, time, land);
  }

  template <class Land>
  void jump(const ValueTable& phase, StateId state, double time, Land land) const {
    if (time == 0) return;
    const Row row = table_->row(state);
    const double weight = time * phase.discount(state).factor;
    for (std::size_t i = 0; i < row.targets.size(); ++i) {
      land(row.targets[i], keep_positive(weight * row.rates[i]));
    }
  }

  void arrive(const ValueTable& phase, StateId state, double mass) {
    if (mass == 0) return;
    if (phase.roles[state] == Role::final) collect(mass, phase.pay[state]);
    if (phase.roles[state] == Role::outside) flow_.exits[state] += mass;
  }

  void collect(double amount, double pay) {
    flow_.split.collected += amount * pay;
    flow_.magnitude += amount * std::abs(pay);
    if (std::isinf(pay)) return;  // The graph has proved as much.
    largest_pay_ = std::max(largest_pay_, std::abs(pay));
    finite_magnitude_ += amount * std::abs(pay);
    if (std::isinf(finite_magnitude_))
      throw SolverFailure{"the answer is beyond the range of a double"};
  }

  const StateTable* table_;
  Budget* budget_;
  Flow flow_;
  double largest_pay_ = 0;
  double finite_magnitude_ = 0;
};

}  // namespace

Flow follow(const StateTable& table, std::span<const ValueTable> phases,
            const std::vector<double>& start, Budget& budget) {
  // The far tails of a horizon cost many steps, and matter only to the tiniest of results.
  constexpr double kUsualTail = 1e-30;
  constexpr double kFarTail = 1e-280;
  Flow flow = Follower{table, kUsualTail, budget}.run(phases, start);
  const ExitSplit& split = flow.split;
  const bool is_tiny = split.collected_error > (split.relative_error + 1e-9) * flow.magnitude ||
                       (split.flow > 0 && split.flow < 1e9 * kUsualTail);
  return flow.lost > 0 && is_tiny ? Follower{table, kFarTail, budget}.run(phases, start) : flow;
}

Flow follow(const StateTable& table, std::span<const ValueTable> phases, Budget& budget) {
  std::vector<double> start(table.size());
  start[0] = 1;
  return follow(table, phases, start, budget);
}

}  // namespace zerovar::detail
