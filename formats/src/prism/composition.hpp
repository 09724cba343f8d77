// Which commands of which modules fire together.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "chain/chain.hpp"
#include "prism/scope.hpp"
#include "prism/system_syntax.hpp"

namespace zerovar::detail {

/// A module's commands by their action, "" included. An action whose commands can never be enabled
/// is there with none, since it still blocks the other modules.
struct ModuleCommands {
  Name name;
  ByName<Participant> by_action;
};

struct Composition {
  std::vector<Action> actions;      // Those that may fire.
  std::vector<std::string> labels;  // Of all actions, even blocked or hidden ones; sorted.
};

/// Without a system, each action synchronises all the modules that mention it.
Composition compose(std::span<const ModuleCommands> modules,
                    const std::optional<SystemSyntax>& system);

}  // namespace zerovar::detail
