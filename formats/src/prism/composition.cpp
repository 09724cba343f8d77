#include "prism/composition.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <set>
#include <utility>

#include "prism/module_instance.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

/// One way to perform an action: the participants that do it together.
using Way = std::vector<const Participant*>;

/// A part of the system, as the ways to perform each of its actions. A blocked action has none.
using Process = ByName<std::vector<Way>>;

void append(std::vector<Way>& ways, std::vector<Way>&& more) {
  std::ranges::move(std::move(more), std::back_inserter(ways));
}

std::size_t count_commands(std::span<const Way> ways) {
  std::size_t count = 0;
  for (const Way& way : ways) {
    for (const Participant* participant : way) count += participant->size();
  }
  return count;
}

class Composer {
 public:
  explicit Composer(std::span<const ModuleCommands> modules) : modules_(modules) {
    for (const ModuleCommands& commands : modules) {
      unused_.emplace(commands.name.text, &commands);
      for (const auto& [label, participant] : commands.by_action) labels_.insert(label);
    }
  }

  Composition compose(const SystemSyntax& system) {
    add_new_labels(system);
    const Process whole = process_of(system);
    if (!unused_.empty()) {
      const Name& name = unused_.begin()->second->name;
      throw error_at(name.place,
                     fmt::format("module '{}' is missing from system...endsystem", name.text));
    }
    return {actions_of(whole), labels()};
  }

 private:
  static std::vector<Action> actions_of(const Process& process) {
    std::vector<Action> actions;
    for (const auto& [label, ways] : process) {
      for (const Way& way : ways) {
        Action& action = actions.emplace_back(Action{label, {}});
        for (const Participant* participant : way) action.participants.push_back(*participant);
      }
    }
    return actions;
  }

  [[nodiscard]] std::vector<std::string> labels() const {
    return {labels_.upper_bound(""), labels_.end()};
  }

  void add_new_labels(const SystemSyntax& system) {
    for (const std::vector<Rename>& renames : system.relabellings) {
      for (const Rename& rename : renames) labels_.insert(rename.to.text);
    }
    for (const SystemSyntax& part : system.parts) add_new_labels(part);
  }

  void check_action(const Name& action) const {
    if (labels_.contains(action.text)) return;
    throw error_at(action.place, fmt::format("unknown action '{}'{}", action.text,
                                             did_you_mean(action.text, labels())));
  }

  Process process_of(const SystemSyntax& system) {
    Process process = system.kind == SystemSyntax::Kind::module ? take_module(system.name)
                                                                : process_of(system.parts.front());
    for (std::size_t i = 1; i < system.parts.size(); ++i) {
      join(process, process_of(system.parts[i]), system);
    }
    for (const std::vector<Rename>& renames : system.relabellings) relabel(process, renames);
    return process;
  }

  Process take_module(const Name& name) {
    const auto entry = unused_.extract(name.text);
    if (entry.empty()) throw unavailable(name);
    Process process;
    for (const auto& [label, participant] : entry.mapped()->by_action) {
      std::vector<Way>& ways = process[label];
      if (!participant.empty()) ways.push_back({&participant});
    }
    return process;
  }

  [[nodiscard]] InputError unavailable(const Name& name) const {
    std::vector<std::string> known;
    for (const ModuleCommands& commands : modules_) known.push_back(commands.name.text);
    if (std::ranges::find(known, name.text) != known.end()) {
      return error_at(name.place, fmt::format("module '{}' is in the system twice", name.text));
    }
    return error_at(name.place, fmt::format("unknown module '{}'{}", name.text,
                                            did_you_mean(name.text, known)));
  }

  /// Puts `right` in parallel with `left`, by the operator of `parallel`.
  void join(Process& left, Process right, const SystemSyntax& parallel) {
    std::set<std::string> shared;
    for (const Name& action : parallel.synchronised) {
      check_action(action);
      if (left.contains(action.text) || right.contains(action.text)) shared.insert(action.text);
    }
    if (parallel.kind == SystemSyntax::Kind::full_parallel) {
      for (const auto& [label, ways] : right) {
        if (!label.empty() && left.contains(label)) shared.insert(label);
      }
    }
    for (const std::string& label : shared) {
      synchronise(left[label], right[label]);
      right.erase(label);
    }
    for (auto& [label, ways] : right) append(left[label], std::move(ways));
  }

  /// Replaces `left` by all the pairs of one of its ways with one of `right`.
  void synchronise(std::vector<Way>& left, std::span<const Way> right) {
    if (left.size() == 1 && right.size() == 1) {
      left.front().insert(left.front().end(), right.front().begin(), right.front().end());
      return;
    }
    commands_ += (count_commands(left) * right.size()) + (count_commands(right) * left.size());
    if (commands_ > kMostCommands && !right.empty()) {
      throw error_at(right.front().front()->front().place,
                     fmt::format("system...endsystem synchronises in too many ways: together they "
                                 "have more than {} commands",
                                 kMostCommands));
    }
    std::vector<Way> pairs;
    for (const Way& first : left) {
      for (const Way& second : right) {
        Way& pair = pairs.emplace_back(first);
        pair.insert(pair.end(), second.begin(), second.end());
      }
    }
    left = std::move(pairs);
  }

  void relabel(Process& process, std::span<const Rename> renames) const {
    for (const Rename& rename : renames) check_action(rename.from);
    Process moved;
    for (const auto& [from, to] : to_renaming(renames)) {
      if (auto entry = process.extract(from)) append(moved[to.text], std::move(entry.mapped()));
    }
    for (auto& [label, ways] : moved) append(process[label], std::move(ways));
  }

  std::span<const ModuleCommands> modules_;
  ByName<const ModuleCommands*> unused_;
  std::set<std::string> labels_;
  std::size_t commands_ = 0;
};

}  // namespace

Composition compose(std::span<const ModuleCommands> modules,
                    const std::optional<SystemSyntax>& system) {
  if (system) return Composer{modules}.compose(*system);
  SystemSyntax everything{.kind = SystemSyntax::Kind::full_parallel};
  for (const ModuleCommands& commands : modules)
    everything.parts.push_back({.name = commands.name});
  return Composer{modules}.compose(everything);
}

}  // namespace zerovar::detail
