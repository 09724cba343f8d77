// A PRISM model as it is written.
#pragma once

#include <optional>
#include <vector>

#include "chain/chain.hpp"
#include "prism/definition_syntax.hpp"
#include "prism/system_syntax.hpp"

namespace zerovar::detail {

struct VariableSyntax {
  struct Range {
    Syntax lowest;
    Syntax highest;
  };

  Name name{};
  Type type = Type::integer;
  std::optional<Range> range{};
  std::optional<Syntax> start{};
};

struct AssignmentSyntax {
  Name variable;
  Syntax value;
};

struct BranchSyntax {
  std::optional<Syntax> weight{};
  std::vector<AssignmentSyntax> assignments{};
};

struct CommandSyntax {
  Name action{};  // "" if it has none.
  Syntax guard{};
  std::vector<BranchSyntax> branches{};
  Place place{};
};

/// Either variables and commands, or the name of a module to copy and what to rename in it.
struct ModuleSyntax {
  Name name{};
  std::vector<VariableSyntax> variables{};
  std::vector<CommandSyntax> commands{};
  std::optional<Name> original{};
  std::vector<Rename> renames{};
};

struct RewardItemSyntax {
  std::optional<Name> action{};  // A state reward has none, and `[]` gives "".
  Syntax guard{};
  Syntax value{};
};

struct RewardsSyntax {
  Name name{};  // With its quotes; "" if it has none.
  std::vector<RewardItemSyntax> items{};
};

struct ModelSyntax {
  Time time = Time::discrete;
  std::vector<Definition> definitions{};
  std::vector<VariableSyntax> globals{};
  std::vector<ModuleSyntax> modules{};
  std::vector<RewardsSyntax> rewards{};
  std::optional<Syntax> start_condition{};  // init...endinit
  std::optional<SystemSyntax> system{};
};

/// Throws InputError for a syntax error, and for a model that is no Markov chain.
ModelSyntax parse_model(TokenCursor cursor);

}  // namespace zerovar::detail
