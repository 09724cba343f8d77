#include "table/components.hpp"

#include <algorithm>

namespace zerovar::detail {
namespace {

/// Tarjan's algorithm, with its own stack because paths can be millions of states long.
class ComponentSearch {
 public:
  ComponentSearch(const RowTable& table, std::span<const Role> roles)
      : table_(&table), roles_(roles), rank_(roles.size(), kNoState) {
    found_.number.assign(roles.size(), kNoState);
  }

  Components run() && {
    for (StateId root = 0; root < roles_.size(); ++root) {
      if (roles_[root] == Role::inside && rank_[root] == kNoState) enter(root);
      while (!path_.empty()) advance();
    }
    return std::move(found_);
  }

 private:
  struct Visit {
    StateId state;
    StateId lowest;  // The earliest open state that it is known to reach.
    std::size_t next_jump;
  };

  void enter(StateId state) {
    rank_[state] = static_cast<StateId>(open_.size());
    open_.push_back(state);
    path_.push_back({state, rank_[state], 0});
  }

  void advance() {
    Visit& visit = path_.back();
    const auto targets = table_->row(visit.state).targets;
    while (visit.next_jump < targets.size()) {
      const StateId target = targets[visit.next_jump++];
      if (roles_[target] != Role::inside || found_.number[target] != kNoState) continue;
      if (rank_[target] == kNoState) {
        enter(target);
        return;
      }
      visit.lowest = std::min(visit.lowest, rank_[target]);
    }
    const Visit done = visit;
    path_.pop_back();
    if (done.lowest == rank_[done.state]) {
      close(done.lowest);
    } else {
      path_.back().lowest = std::min(path_.back().lowest, done.lowest);
    }
  }

  void close(StateId first) {
    const std::span members = std::span{open_}.subspan(first);
    std::ranges::sort(members);  // The order of discovery follows the flow, which helps iteration.
    for (const StateId state : members) found_.number[state] = static_cast<StateId>(found_.size());
    found_.states.insert(found_.states.end(), members.begin(), members.end());
    found_.starts.push_back(found_.states.size());
    open_.resize(first);
  }

  const RowTable* table_;
  std::span<const Role> roles_;
  std::vector<StateId> rank_;  // The position in open_.
  std::vector<StateId> open_;
  std::vector<Visit> path_;
  Components found_;
};

}  // namespace

Components find_components(const RowTable& table, std::span<const Role> roles) {
  return ComponentSearch{table, roles}.run();
}

}  // namespace zerovar::detail
