#include "sbml/event_cascade.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "expression/substitution.hpp"
#include "prism/typed_expression.hpp"
#include "question.hpp"

namespace zerovar::detail {
namespace {

Expression present_value(const NewValues& values, std::size_t variable) {
  const auto found = values.find(variable);
  return found == values.end() ? Expression::variable(variable) : found->second;
}

}  // namespace

struct EventCascade::Progress {
  const InstantEvent* event;
  Expression holds;  // The trigger, when it was last looked at.
  Expression is_pending = 0;
  bool may_fire = false;
  std::vector<Expression> saved{};  // Its values, as of the time that it was triggered.
};

EventCascade::EventCascade(std::vector<InstantEvent> events) : events_(std::move(events)) {
  const auto rank = [](const InstantEvent& event) { return -event.priority.value_or(-kInfinity); };
  std::ranges::stable_sort(events_, {}, rank);
  for (std::size_t i = 0; i < events_.size(); ++i) {
    for (const std::size_t variable : variables_read(events_[i].trigger))
      watchers_[variable].push_back(i);
  }
}

std::set<std::size_t> EventCascade::watching(const NewValues& values) const {
  std::set<std::size_t> events;
  for (const auto& [variable, value] : values) {
    if (const auto found = watchers_.find(variable); found != watchers_.end())
      events.insert(found->second.begin(), found->second.end());
  }
  return events;
}

bool EventCascade::add_consequences(std::set<std::size_t>& involved) const {
  bool do_interact = false;
  for (std::vector open(involved.begin(), involved.end()); !open.empty();) {
    const std::size_t index = open.back();
    open.pop_back();
    NewValues written;
    for (const auto& [variable, value] : events_[index].assignments)
      written.emplace(variable, value);
    for (const std::size_t other : watching(written)) {
      do_interact = do_interact || other != index;
      if (involved.insert(other).second) open.push_back(other);
    }
  }
  return do_interact;
}

EventCascade::Reach EventCascade::reach_of(std::size_t first) const {
  std::set<std::size_t> involved{first};
  add_consequences(involved);
  Reach reach;
  for (const std::size_t index : involved) {
    const InstantEvent& event = events_[index];
    const bool is_consequence = index != first;
    // Those of the same priority are checked by themselves.
    if (is_consequence && event.priority == events_[first].priority) continue;
    if (is_consequence || !event.is_persistent) reach.used.merge(variables_read(event.trigger));
    for (const auto& [variable, value] : event.assignments) {
      reach.written.insert(variable);
      reach.used.insert(variable);
      if (is_consequence || !event.uses_values_at_trigger) reach.used.merge(variables_read(value));
    }
  }
  return reach;
}

void EventCascade::check_commuting(std::span<const std::size_t> peers) const {
  if (peers.size() < 2) return;
  std::vector<Reach> reaches;
  std::map<std::size_t, std::size_t> writers;
  for (const std::size_t peer : peers) {
    for (const std::size_t variable : reaches.emplace_back(reach_of(peer)).written)
      writers.emplace(variable, peer);
  }
  for (std::size_t i = 0; i < peers.size(); ++i) {
    for (const std::size_t variable : reaches[i].used) {
      const auto writer = writers.find(variable);
      if (writer == writers.end() || writer->second == peers[i]) continue;
      throw error_at(events_[peers[i]].place,
                     fmt::format("this event and that at {} have the same priority and share a "
                                 "symbol; a random order of events is not supported",
                                 position_of(events_[writer->second].place)));
    }
  }
}

Expression EventCascade::value_in(const Expression& expression, const NewValues& values,
                                  const Place& place) {
  work_ += parts_of(expression).size();
  if (work_ > kMostExpandedOperations)
    throw error_at(place, fmt::format("the events expand to more than {} operations",
                                      kMostExpandedOperations));
  Expression value = substitute(expression, values);
  check_depth(value.depth(), place);
  return value;
}

void EventCascade::look_at_triggers(std::vector<Progress>& all, const NewValues& values,
                                    Expression& is_lost) {
  for (auto& [event, holds, is_pending, may_fire, saved] : all) {
    const Expression now = value_in(event->trigger, values, event->place);
    const Expression rises = now & !std::exchange(holds, now);
    if (!event->is_persistent) is_pending = is_pending & now;
    is_lost = is_lost | (is_pending & rises);  // It would have to wait twice.
    saved.resize(event->assignments.size());
    for (std::size_t i = 0; i < saved.size() && event->uses_values_at_trigger && !rises.is(0); ++i)
      saved[i] =
          select(is_pending, saved[i], value_in(event->assignments[i].value, values, event->place));
    is_pending = is_pending | rises;
    may_fire = may_fire || !rises.is(0);
    check_depth(std::max(is_pending.depth(), is_lost.depth()), event->place);
  }
}

void EventCascade::fire_first(std::span<Progress> candidates, NewValues& values) {
  NewValues next;
  Expression is_taken = 0;
  for (auto& [event, holds, is_pending, may_fire, saved] : candidates) {
    const Expression fires = is_pending & !is_taken;
    const Expression waits = is_pending & is_taken;
    is_taken = is_taken | std::exchange(is_pending, waits);
    for (std::size_t i = 0; i < saved.size() && !fires.is(0); ++i) {
      const auto& [variable, formula] = event->assignments[i];
      const Expression value =
          event->uses_values_at_trigger ? saved[i] : value_in(formula, values, event->place);
      Expression& result =
          next.try_emplace(variable, present_value(values, variable)).first->second;
      result = select(fires, value, result);
      check_depth(result.depth(), event->place);
    }
  }
  for (auto& [variable, value] : next) values[variable] = std::move(value);
}

EventCascade::Result EventCascade::follow(const NewValues* before, NewValues after,
                                          std::set<std::size_t> first) {
  std::set<std::size_t> involved = std::move(first);
  const bool do_interact = add_consequences(involved);
  std::vector<Progress> all;
  for (const std::size_t index : involved) {
    const InstantEvent& event = events_[index];
    const double held = event.held_before_start ? 1 : 0;
    all.push_back(
        {&event, before == nullptr ? held : value_in(event.trigger, *before, event.place)});
  }
  const auto is_any_pending = [&] {
    std::vector<Expression> pending(all.size());
    std::ranges::transform(all, pending.begin(), &Progress::is_pending);
    return any_of(pending);
  };
  Expression is_lost = 0;
  look_at_triggers(all, after, is_lost);
  const Expression fires = is_any_pending();
  // Those that leave each other alone fire once, in order. Others get twice as many turns.
  for (std::size_t turn = 0; turn < (do_interact ? 2 : 1) * all.size(); ++turn) {
    fire_first(do_interact ? all : std::span{all}.subspan(turn, 1), after);
    if (do_interact) look_at_triggers(all, after, is_lost);
  }
  std::map<double, std::vector<std::size_t>> by_priority;
  for (const Progress& progress : all) {
    if (progress.may_fire && progress.event->priority)
      by_priority[*progress.event->priority].push_back(progress.event - events_.data());
  }
  for (const auto& [priority, peers] : by_priority) check_commuting(peers);
  if (!after.empty()) {
    Expression& lowest = after.begin()->second;
    lowest = select(is_lost | is_any_pending(), std::numeric_limits<double>::quiet_NaN(), lowest);
  }
  return {fires, std::move(after)};
}

}  // namespace zerovar::detail
