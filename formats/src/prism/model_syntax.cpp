#include "prism/model_syntax.hpp"

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

constexpr Token::Kind kWord = Token::Kind::word;

VariableSyntax parse_variable(TokenCursor& cursor) {
  VariableSyntax variable{.name = cursor.expect(kWord, "a variable's name")};
  cursor.expect(":");
  if (cursor.accept("[")) {
    Syntax lowest = parse_expression(cursor);
    cursor.expect("..");
    variable.range = {std::move(lowest), parse_expression(cursor)};
    cursor.expect("]");
  } else if (cursor.accept("bool")) {
    variable.type = Type::boolean;
  } else if (!cursor.accept("int")) {
    throw cursor.unexpected("a range such as [0..5], 'int' or 'bool'");
  }
  if (cursor.accept("init")) variable.start = parse_expression(cursor);
  cursor.expect(";");
  return variable;
}

/// `[go]` or `[]`.
Name parse_action_label(TokenCursor& cursor) {
  cursor.expect("[");
  Name action = cursor.at(kWord) ? cursor.take() : Name{.place = cursor.place()};
  cursor.expect("]");
  return action;
}

AssignmentSyntax parse_assignment(TokenCursor& cursor) {
  if (!cursor.accept("(")) throw cursor.unexpected("an update such as (x'=x+1)");
  Name variable = cursor.expect(kWord, "a variable's name");
  if (!cursor.accept("'")) throw cursor.unexpected("a prime, as in (x'=x+1)");
  cursor.expect("=");
  Syntax value = parse_expression(cursor);
  cursor.expect(")");
  return {std::move(variable), std::move(value)};
}

bool at_update(const TokenCursor& cursor) {
  if (cursor.at("true")) return !cursor.at_any({"?", ":", "&", "|", "=", "!=", "=>", "<=>"}, 1);
  return (cursor.at("(") && cursor.at("'", 2)) || cursor.at("'", 1);
}

BranchSyntax parse_branch(TokenCursor& cursor) {
  BranchSyntax branch;
  if (!at_update(cursor)) {
    branch.weight = parse_expression(cursor);
    if (cursor.at(";")) {
      throw error_at(branch.weight->place, "expected an update such as (x'=x+1), with its prime");
    }
    cursor.expect(":");
  }
  if (cursor.accept("true")) return branch;
  while (branch.assignments.empty() || cursor.accept("&")) {
    branch.assignments.push_back(parse_assignment(cursor));
  }
  return branch;
}

CommandSyntax parse_command(TokenCursor& cursor) {
  const Place start = cursor.place();
  CommandSyntax command;
  command.action = parse_action_label(cursor);
  command.guard = parse_expression(cursor);
  cursor.expect("->");
  while (command.branches.empty() || cursor.accept("+")) {
    command.branches.push_back(parse_branch(cursor));
  }
  cursor.expect(";");
  command.place = cursor.since(start);
  return command;
}

std::vector<Rename> parse_renames(TokenCursor& cursor) {
  cursor.expect("[");
  std::vector<Rename> renames;
  while (renames.empty() || cursor.accept(",")) {
    Name from = cursor.expect(kWord, "a name to replace");
    cursor.expect("=");
    renames.push_back({std::move(from), cursor.expect(kWord, "a new name")});
  }
  cursor.expect("]");
  return renames;
}

ModuleSyntax parse_module(TokenCursor& cursor) {
  ModuleSyntax syntax{.name = cursor.expect(kWord, "a module's name")};
  if (cursor.accept("=")) {
    syntax.original = cursor.expect(kWord, "the name of a module to copy");
    syntax.renames = parse_renames(cursor);
    cursor.expect("endmodule");
    return syntax;
  }
  while (!cursor.accept("endmodule")) {
    if (cursor.at("[")) {
      syntax.commands.push_back(parse_command(cursor));
    } else if (cursor.at(":", 1)) {
      syntax.variables.push_back(parse_variable(cursor));
    } else {
      throw cursor.unexpected("a variable, a command or 'endmodule'");
    }
  }
  return syntax;
}

RewardsSyntax parse_rewards(TokenCursor& cursor) {
  RewardsSyntax rewards;
  if (cursor.at(Token::Kind::quoted)) rewards.name = cursor.take();
  while (!cursor.accept("endrewards")) {
    if (cursor.at_end() || cursor.at_any({"rewards", "label", "module", "const", "formula"})) {
      throw cursor.unexpected("a reward or 'endrewards'");
    }
    RewardItemSyntax& item = rewards.items.emplace_back();
    if (cursor.at("[")) item.action = parse_action_label(cursor);
    item.guard = parse_expression(cursor);
    cursor.expect(":");
    item.value = parse_expression(cursor);
    cursor.expect(";");
  }
  return rewards;
}

Definition parse_definition(TokenCursor& cursor) {
  Definition definition = parse_definition_head(cursor);
  parse_definition_body(cursor, definition);
  cursor.expect(";");
  return definition;
}

/// Why the model type at the cursor is no Markov chain; "" if the cursor is at no such type.
std::string_view objection_to_type(const TokenCursor& cursor) {
  if (cursor.at_any({"pta", "popta"})) return "clocks and nondeterministic choices";
  if (cursor.at_any({"idtmc", "imdp", "ipomdp"})) return "intervals in place of probabilities";
  const bool has_choices = cursor.at_any(
      {"mdp", "nondeterministic", "ctmdp", "pomdp", "ma", "lts", "smg", "csg", "tsg", "tptg"});
  return has_choices ? "nondeterministic choices" : "";
}

std::optional<Time> time_at(const TokenCursor& cursor) {
  if (cursor.at_any({"dtmc", "probabilistic"})) return Time::discrete;
  if (cursor.at_any({"ctmc", "stochastic"})) return Time::continuous;
  const std::string_view objection = objection_to_type(cursor);
  if (objection.empty()) return std::nullopt;
  throw error_at(cursor.place(),
                 fmt::format("'{}' models are not supported: they have {}, and only Markov chains "
                             "(dtmc and ctmc) can be simulated",
                             cursor.peek().text, objection));
}

/// Takes the keyword of something that a model has at most once.
void take_once(TokenCursor& cursor, bool was_seen, std::string_view what) {
  if (was_seen) throw error_at(cursor.place(), fmt::format("the model already has {}", what));
  cursor.take();
}

InputError not_a_declaration(const TokenCursor& cursor) {
  if (!cursor.at(kWord)) return cursor.unexpected("a declaration such as 'const' or 'module'");
  const std::vector<std::string> known{"dtmc",  "ctmc",   "const",   "formula", "global",
                                       "label", "module", "rewards", "init",    "system"};
  const std::string_view word = cursor.peek().text;
  return error_at(cursor.place(),
                  fmt::format("expected a declaration such as 'const' or 'module', found '{}'{}",
                              word, did_you_mean(word, known)));
}

void parse_declaration(TokenCursor& cursor, ModelSyntax& model) {
  if (at_definition(cursor)) {
    model.definitions.push_back(parse_definition(cursor));
  } else if (cursor.accept("global")) {
    model.globals.push_back(parse_variable(cursor));
  } else if (cursor.accept("module")) {
    model.modules.push_back(parse_module(cursor));
  } else if (cursor.accept("rewards")) {
    model.rewards.push_back(parse_rewards(cursor));
  } else if (cursor.at("init")) {
    take_once(cursor, model.start_condition.has_value(), "an init...endinit");
    model.start_condition = parse_expression(cursor);
    cursor.expect("endinit");
  } else if (cursor.at("system")) {
    take_once(cursor, model.system.has_value(), "a system...endsystem");
    if (cursor.at(Token::Kind::quoted)) cursor.take();  // Its name.
    model.system = parse_system(cursor);
    cursor.expect("endsystem");
  } else {
    throw not_a_declaration(cursor);
  }
}

}  // namespace

ModelSyntax parse_model(TokenCursor cursor) {
  const Place start = cursor.place();
  ModelSyntax model;
  bool has_type = false;
  while (!cursor.at_end()) {
    if (const std::optional<Time> time = time_at(cursor)) {
      take_once(cursor, std::exchange(has_type, true), "a type");
      model.time = *time;
    } else {
      parse_declaration(cursor, model);
    }
  }
  if (model.modules.empty()) throw error_at(start, "the model has no module");
  if (!has_type) {
    throw error_at(start,
                   "a model without a type is an MDP, and MDPs are not supported; if it is a "
                   "Markov chain, start it with 'dtmc' or 'ctmc'");
  }
  return model;
}

}  // namespace zerovar::detail
