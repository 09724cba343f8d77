// The reader from end to end: parse, set constants, build the chain, lower each property.
#include <fmt/core.h>

#include <cstddef>
#include <set>
#include <span>
#include <utility>

#include "model_text.hpp"
#include "prism/build_chain.hpp"
#include "prism/chosen_properties.hpp"
#include "prism/lower_property.hpp"
#include "problem_data.hpp"
#include "signs.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostWarnings = 20;

/// Passes on the first few warnings, each once.
Warn warnings_to(const ReadOptions& options) {
  auto given = std::make_shared<std::set<std::string>>();
  return [given, &options](const Place& place, std::string_view cause) {
    if (!options.on_warning || given->size() == kMostWarnings) return;
    const auto [message, is_new] = given->insert(message_at(place, cause));
    if (is_new) options.on_warning(*message);
  };
}

Syntax parse_setting(const std::string& name, const std::string& value, const Warn& warn) {
  TokenCursor cursor{std::make_shared<const Source>(Source{"--const " + name, value}), warn};
  Syntax syntax = parse_expression(cursor);
  if (!cursor.at_end()) throw cursor.unexpected("the end of the value");
  return syntax;
}

/// Gives the unset constants among `files` the values that the options have for them.
void set_constants(std::initializer_list<std::span<Definition>> files, const ReadOptions& options,
                   const Warn& warn) {
  ByName<Definition*> constants;
  std::vector<std::string> names;
  for (const std::span<Definition> definitions : files) {
    for (Definition& definition : definitions) {
      if (definition.kind != Definition::Kind::constant) continue;
      constants.emplace(definition.name.text, &definition);
      names.push_back(definition.name.text);
    }
  }
  for (const auto& [name, value] : options.constants) {
    if (!constants.contains(name)) {
      throw InputError{
          fmt::format("--const: no constant is named '{}'{}", name, did_you_mean(name, names))};
    }
    Definition& constant = *constants.at(name);
    if (constant.body) {
      throw error_at(
          constant.name.place,
          fmt::format("constant '{}' already has a value, so --const cannot set it", name));
    }
    constant.body = parse_setting(name, value, warn);
  }
}

/// Gives the names of the definitions.
std::vector<Name> define_all(Scope& scope, std::vector<Definition> definitions) {
  std::vector<Name> names;
  for (Definition& definition : definitions) {
    names.push_back(definition.name);
    scope.define(std::move(definition));
  }
  return names;
}

void define_built_in_labels(Scope& scope, const Chain& chain) {
  scope.define({"\"init\""}, {Type::boolean, is_state(start_state(chain))});
  scope.define({"\"deadlock\""}, {Type::boolean, is_deadlock(chain)});
}

/// A property's name looks like a label, and deserves a better answer than "unknown label".
void refuse_references(Scope& scope, std::span<const Name> property_names) {
  for (const Name& name : property_names) {
    scope.refuse(name.text, "references to other properties are not supported");
  }
}

Model::Variable summarize(const Variable& variable) {
  if (variable.is_boolean) return {variable.name, "bool", variable.start != 0 ? "true" : "false"};
  const auto whole = [](double value) { return std::to_string(static_cast<long long>(value)); };
  const bool is_unbounded =
      variable.lowest == -kLargestInteger && variable.highest == kLargestInteger;
  const std::string range =
      is_unbounded ? "int"
                   : fmt::format("[{}..{}]", whole(variable.lowest), whole(variable.highest));
  return {variable.name, range, whole(variable.start)};
}

Model summarize(const BuiltChain& built, std::span<const Name> defined,
                std::span<const RewardStructure> rewards) {
  Model model{.type = built.chain.time == Time::discrete ? "dtmc" : "ctmc",
              .commands = built.commands,
              .actions = built.action_labels};
  for (const Variable& variable : built.chain.variables) {
    model.variables.push_back(summarize(variable));
  }
  for (const Name& name : defined) {
    if (name.text.starts_with('"')) model.labels.push_back(without_quotes(name.text));
  }
  for (const RewardStructure& structure : rewards) {
    model.rewards.push_back(without_quotes(structure.name));
  }
  return model;
}

Query read_query(const PropertyText& property, const std::shared_ptr<const Chain>& chain,
                 std::span<const RewardStructure> rewards, Scope& scope) {
  const Place place = property.tokens.rest();
  Query query{.name = without_quotes(property.name.text),
              .question = std::string{text_at(place)},
              .refusal = property.refusal};
  if (!query.refusal.empty()) return query;
  try {
    const PropertySyntax syntax = parse_property(
        property.tokens, [&](std::string_view name) { return scope.declares(name); });
    Question question = lower_property(syntax, *chain, rewards, scope);
    question.name = query.name;
    question.text = query.question;
    question.place = place;
    query.problem = Problem{ProblemData{chain, std::move(question)}};
  } catch (const InputError& error) {
    query.refusal = error.what();
  }
  return query;
}

}  // namespace

Model read_prism(std::shared_ptr<const Source> model, std::shared_ptr<const Source> properties,
                 const ReadOptions& options) {
  const Warn warn = warnings_to(options);
  ModelSyntax syntax = parse_model({std::move(model), warn});
  ChosenProperties chosen = choose_properties(std::move(properties), options, warn);
  set_constants({syntax.definitions, chosen.definitions}, options, warn);

  Scope scope;
  std::vector<Name> defined = define_all(scope, std::exchange(syntax.definitions, {}));
  BuiltChain built = build_chain(syntax, scope);
  define_built_in_labels(scope, built.chain);
  const auto rewards = resolve_rewards(syntax.rewards, built.action_labels, scope);
  for (const Name& name : defined) scope.look_up(name);  // Unused ones must make sense too.

  // The model is complete before the properties' definitions come in, so it cannot lean on them.
  for (Name& name : define_all(scope, std::move(chosen.definitions))) {
    defined.push_back(std::move(name));
  }
  for (const auto& [name, value] : options.constants) scope.look_up({name});
  refuse_references(scope, chosen.names_in_file);

  Model result = summarize(built, defined, rewards);
  prove_signs(built.chain);
  const auto chain = std::make_shared<const Chain>(std::move(built.chain));
  for (const PropertyText& property : chosen.properties) {
    result.queries.push_back(read_query(property, chain, rewards, scope));
  }
  return result;
}

}  // namespace zerovar::detail
