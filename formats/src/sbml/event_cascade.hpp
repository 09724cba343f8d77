// Events without delay take no time, so they can be made part of the change that triggers them.
// Each fires when its trigger turns from false to true, and may so trigger others.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "chain/chain.hpp"

namespace zerovar::detail {

struct InstantEvent {
  Place place;
  Expression trigger;
  std::optional<double> priority{};
  std::vector<Assignment> assignments{};
  bool held_before_start = true;
  bool is_persistent = true;  // If not, it is dropped should its trigger fail before its turn.
  bool uses_values_at_trigger = true;
};

/// Formulas for some variables, in terms of an earlier state. The others are as they were.
using NewValues = std::map<std::size_t, Expression>;

class EventCascade {
 public:
  explicit EventCascade(std::vector<InstantEvent> events);

  /// By falling priority, and else in their given order.
  [[nodiscard]] const std::vector<InstantEvent>& events() const { return events_; }
  /// The events whose triggers read any of the variables.
  [[nodiscard]] std::set<std::size_t> watching(const NewValues& values) const;

  struct Result {
    Expression fires;  // Whether any event does.
    NewValues values;  // Once all have. One is NaN if they have not come to an end.
  };
  /// What comes of a change from `before`, or from before the start if that is null, to `after`.
  /// It may trigger the events `first`. Throws InputError if the formulas grow beyond the limits,
  /// or if SBML leaves the order of two events to chance, and it may matter.
  Result follow(const NewValues* before, NewValues after, std::set<std::size_t> first);

 private:
  struct Progress;
  /// The variables of an event, and of those that it may trigger.
  struct Reach {
    std::set<std::size_t> written;
    std::set<std::size_t> used;  // Written, or read after its own trigger.
  };

  /// Adds those that they may trigger. Returns whether one may change the trigger of another.
  bool add_consequences(std::set<std::size_t>& involved) const;
  [[nodiscard]] Reach reach_of(std::size_t first) const;
  void check_commuting(std::span<const std::size_t> peers) const;
  Expression value_in(const Expression& expression, const NewValues& values, const Place& place);
  void look_at_triggers(std::vector<Progress>& all, const NewValues& values, Expression& is_lost);
  void fire_first(std::span<Progress> candidates, NewValues& values);

  std::vector<InstantEvent> events_;
  std::map<std::size_t, std::vector<std::size_t>> watchers_;  // By variable.
  std::size_t work_ = 0;
};

}  // namespace zerovar::detail
