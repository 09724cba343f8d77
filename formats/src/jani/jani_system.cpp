#include "jani/jani_system.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "built_chain.hpp"
#include "jani/jani_fields.hpp"

namespace zerovar::detail {
namespace {

using Movers = std::vector<const JaniEdges*>;

class SystemComposer {
 public:
  SystemComposer(const JaniNetwork& network, std::span<const ByName<JaniEdges>> edges,
                 std::span<const Variable> variables)
      : edges_(edges), variables_(variables) {
    for (const TreeValue& action : items_of(network.file, "actions")) {
      const Name name = name_in(field(action, "name"));
      if (name.text.empty()) throw error_at(name.place, "an action needs a name");
      declared_.emplace(name.text, name.place);
    }
    for (const JaniAutomaton& automaton : network.automata) {
      for (const TreeValue& edge : items_of(*automaton.text, "edges")) {
        if (const TreeValue* action = edge.find("action")) action_in(*action);
      }
    }
  }

  std::vector<Action> compose(const TreeValue& system, const Warn& warn) && {
    const bool has_vectors = system.find("syncs") != nullptr;
    for (const ByName<JaniEdges>& by_action : edges_) {
      for (const auto& [action, edges] : by_action) {
        if (!action.empty() && has_vectors) continue;
        if (!action.empty() && edges_.size() > 1)
          warn(system.place, "the system has no 'syncs', so each edge fires on its own");
        add(action, {&edges}, system.place);
      }
    }
    for (const TreeValue& vector : items_of(system, "syncs")) add_vector(vector);
    return std::move(actions_);
  }

 private:
  // NOLINTNEXTLINE(modernize-use-nodiscard): it also serves as a check.
  std::string action_in(const TreeValue& value) const {
    Name name = name_in(value);
    if (!declared_.contains(name.text)) throw unknown_word("action", name, names_in(declared_));
    return std::move(name.text);
  }

  void add_vector(const TreeValue& vector) {
    allow_keys(vector, {"synchronise", "result"});
    const auto actions = items_of(vector, "synchronise");
    if (actions.size() != edges_.size()) {
      throw error_at(vector.place,
                     fmt::format("'synchronise' needs an entry for each of the {} elements, not {}",
                                 edges_.size(), actions.size()));
    }
    Movers movers;
    for (std::size_t i = 0; i < actions.size(); ++i) {
      if (actions[i].kind == TreeValue::Kind::null) continue;
      const auto found = edges_[i].find(action_in(actions[i]));
      movers.push_back(found == edges_[i].end() ? nullptr : &found->second);
    }
    if (movers.empty()) throw error_at(vector.place, "this vector names no action");
    const TreeValue* result = vector.find("result");
    const bool is_silent = result == nullptr || result->kind == TreeValue::Kind::null;
    add(is_silent ? "" : name_in(*result).text, movers, vector.place);
  }

  void add(const std::string& label, const Movers& movers, const Place& place) {
    const auto blocks = [](const JaniEdges* edges) {
      return edges == nullptr || edges->commands.empty();
    };
    if (std::ranges::any_of(movers, blocks)) return;
    if (std::ranges::all_of(movers,
                            [](const JaniEdges* edges) { return edges->without_rate.has_value(); }))
      throw error_at(
          movers.front()->without_rate.value(),
          "in a ctmc an edge needs a 'rate', unless one that it synchronises with has one");
    Action& action = actions_.emplace_back(Action{label, {}});
    for (const JaniEdges* edges : movers) {
      commands_ += edges->commands.size();
      check_command_count(commands_, place);
      action.participants.push_back(edges->commands);
    }
    if (movers.size() > 1) check_independence(movers, place);
  }

  /// The participants of an action make their assignments at once, each to variables of its own.
  void check_independence(const Movers& movers, const Place& place) const {
    std::map<std::size_t, const JaniEdges*> writers;
    for (const JaniEdges* edges : movers) {
      for (const auto& [variable, index] : edges->first_written) {
        if (writers.emplace(variable, edges).second) continue;
        throw error_at(
            place,
            fmt::format(
                "two automata that move together may both assign '{}', which is not supported",
                variables_[variable].name));
      }
    }
    for (const JaniEdges* edges : movers) {
      for (const auto& [variable, index] : edges->last_read) {
        const auto writer = writers.find(variable);
        if (writer == writers.end() || writer->second == edges ||
            writer->second->first_written.at(variable) >= index)
          continue;
        throw error_at(
            place,
            fmt::format("passing a value between automata by the 'index' of assignments is not "
                        "supported, as for '{}' here",
                        variables_[variable].name));
      }
    }
  }

  std::span<const ByName<JaniEdges>> edges_;
  std::span<const Variable> variables_;
  ByName<Place> declared_;
  std::vector<Action> actions_;
  std::size_t commands_ = 0;
};

}  // namespace

std::vector<Action> compose_system(const JaniNetwork& network,
                                   std::span<const ByName<JaniEdges>> edges,
                                   std::span<const Variable> variables, const Warn& warn) {
  return SystemComposer{network, edges, variables}.compose(field(network.file, "system"), warn);
}

}  // namespace zerovar::detail
