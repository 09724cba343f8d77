// Modules after renaming.
#pragma once

#include <span>
#include <vector>

#include "prism/model_syntax.hpp"
#include "prism/scope.hpp"

namespace zerovar::detail {

/// A module is the text of some module, its own or another's, read through a renaming.
struct ModuleInstance {
  Name name;
  const ModuleSyntax* text;
  Renaming renaming;
};

/// One for each of `modules`, in their order. `scope` must hold the model's formulas.
std::vector<ModuleInstance> instantiate(std::span<const ModuleSyntax> modules, const Scope& scope);

/// Throws InputError if a name is renamed twice.
Renaming to_renaming(std::span<const Rename> renames);

}  // namespace zerovar::detail
