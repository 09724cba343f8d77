#include "prism/module_instance.hpp"

#include <fmt/core.h>

#include <cstddef>
#include <string>
#include <utility>

#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostCopiesOfCopies = 100;

using ModuleIndex = ByName<const ModuleSyntax*>;

const ModuleSyntax& find_module(const ModuleIndex& modules, const Name& name) {
  if (const auto found = modules.find(name.text); found != modules.end()) return *found->second;
  std::vector<std::string> known;
  for (const auto& [text, syntax] : modules) known.push_back(text);
  throw error_at(name.place,
                 fmt::format("unknown module '{}'{}", name.text, did_you_mean(name.text, known)));
}

/// The renaming that does `first`, and then `second`.
Renaming chained(Renaming first, Renaming second) {
  for (auto& [from, to] : first) to = renamed(to, second);
  first.merge(second);
  return first;
}

/// Follows a copy back to the module that has a text.
ModuleInstance trace(const ModuleSyntax& syntax, const ModuleIndex& modules) {
  ModuleInstance instance{syntax.name, &syntax, {}};
  for (std::size_t steps = 0; instance.text->original; ++steps) {
    if (steps == modules.size()) {
      throw error_at(syntax.name.place,
                     fmt::format("circular renaming: module '{}' goes back to a copy of itself",
                                 syntax.name.text));
    }
    if (steps == kMostCopiesOfCopies) {
      throw error_at(syntax.name.place, fmt::format("more than {} copies of copies", steps));
    }
    instance.renaming = chained(to_renaming(instance.text->renames), std::move(instance.renaming));
    instance.text = &find_module(modules, *instance.text->original);
  }
  return instance;
}

void check_renaming(const ModuleSyntax& copy, const ModuleInstance& instance, const Scope& scope) {
  for (const Rename& rename : copy.renames) {
    if (!scope.is_formula(rename.from.text)) continue;
    throw error_at(rename.from.place,
                   fmt::format("formula '{}' cannot be renamed, since formulas are substituted "
                               "first; rename the variables in it",
                               rename.from.text));
  }
  for (const VariableSyntax& variable : instance.text->variables) {
    if (instance.renaming.contains(variable.name.text)) continue;
    throw error_at(copy.name.place, fmt::format("module '{}' must rename the variable '{}'",
                                                copy.name.text, variable.name.text));
  }
}

}  // namespace

Renaming to_renaming(std::span<const Rename> renames) {
  Renaming renaming;
  for (const Rename& rename : renames) {
    if (renaming.emplace(rename.from.text, rename.to).second) continue;
    throw error_at(rename.from.place, fmt::format("'{}' is renamed twice", rename.from.text));
  }
  return renaming;
}

std::vector<ModuleInstance> instantiate(std::span<const ModuleSyntax> modules, const Scope& scope) {
  ModuleIndex index;
  for (const ModuleSyntax& syntax : modules) {
    const auto [entry, is_new] = index.emplace(syntax.name.text, &syntax);
    if (!is_new) throw duplicate("module", syntax.name, entry->second->name.place);
  }
  std::vector<ModuleInstance> instances;
  for (const ModuleSyntax& syntax : modules) {
    instances.push_back(trace(syntax, index));
    if (syntax.original) check_renaming(syntax, instances.back(), scope);
  }
  return instances;
}

}  // namespace zerovar::detail
