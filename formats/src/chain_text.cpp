#include "chain_text.hpp"

#include <fmt/core.h>

#include <cstddef>
#include <set>
#include <span>
#include <utility>

#include "chain/pruning.hpp"
#include "chain/resets.hpp"
#include "chain/signs.hpp"
#include "problem/lower_keys.hpp"
#include "problem/question_keys.hpp"
#include "problem_data.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

constexpr std::size_t kMostWarnings = 20;

Syntax parse_setting(const std::string& name, const std::string& value, Dialect dialect,
                     const Warn& warn) {
  if (dialect == Dialect::extended)
    return expression_in(flag_value("--const " + name, name, value));
  TokenCursor cursor{std::make_shared<const Source>(Source{"--const " + name, value}), warn};
  Syntax syntax = parse_expression(cursor);
  if (!cursor.at_end()) throw cursor.unexpected("the end of the value");
  return syntax;
}

/// Gives the constants among `files` the values that the options have for them.
void set_constants(std::initializer_list<std::span<Definition>> files, const ReadOptions& options,
                   Dialect dialect, const Warn& warn) {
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
    if (!constant.can_be_set()) {
      throw error_at(
          constant.name.place,
          fmt::format("constant '{}' already has a value, so --const cannot set it", name));
    }
    constant.body = parse_setting(name, value, dialect, warn);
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

void define_built_in_labels(Scope& scope, const BuiltChain& built) {
  scope.define({"\"init\""}, {Type::boolean, is_state(start_state(built.chain))});
  scope.define({"\"deadlock\""}, {Type::boolean, is_deadlock(built.chain) | built.is_at_rest});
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
  const auto end = [&](double value) {
    return std::abs(value) < kLargestInteger ? whole(value) : fmt::format("{}", value * kInfinity);
  };
  const bool is_unbounded =
      variable.lowest == -kLargestInteger && variable.highest == kLargestInteger;
  const std::string range =
      is_unbounded ? "int" : fmt::format("[{}..{}]", end(variable.lowest), end(variable.highest));
  return {variable.name, range, whole(variable.start)};
}

Subject chain_subject(const ChainText& text, Scope& scope) {
  BuiltChain built = text.build(scope);
  define_built_in_labels(scope, built);
  const auto rewards = text.rewards.empty()
                           ? std::move(built.rewards)
                           : resolve_rewards(text.rewards, built.action_labels, scope);
  Model model{.type = built.chain.time == Time::discrete ? "dtmc" : "ctmc",
              .commands = built.commands,
              .actions = built.action_labels};
  for (const Variable& variable : built.chain.variables)
    model.variables.push_back(summarize(variable));
  for (const RewardStructure& structure : rewards)
    model.rewards.push_back(without_quotes(structure.name));

  drop_dead_commands(built.chain);
  prove_signs(built.chain);
  const auto chain = std::make_shared<const Chain>(std::move(built.chain));
  const auto lower = [chain, rewards, is_at_rest = built.is_at_rest,
                      &scope](const QuestionText& question) {
    if (!question.property) return with_resets(lower_keys(question.keys, chain, is_at_rest, scope));
    ProblemData problem{chain, question.property->lower(*chain, rewards, scope)};
    return with_resets(with_advice(std::move(problem), question.keys, scope));
  };
  return {std::move(model), lower};
}

Query read_query(const QuestionText& text, const Subject& subject) {
  const Place place = text.property ? text.property->place : text.keys.place;
  Query query{.name = without_quotes(text.name.text),
              .question = text.property ? text.property->text : question_on_one_line(text.keys),
              .refusal = text.refusal};
  if (!query.refusal.empty()) return query;
  try {
    ProblemData problem = subject.lower(text);
    problem.question.name = query.name;
    problem.question.text = query.question;
    problem.question.place = place;
    query.problem = Problem{std::move(problem)};
  } catch (const InputError& error) {
    query.refusal = error.what();
  }
  return query;
}

}  // namespace

Warn warnings_to(const ReadOptions& options) {
  auto given = std::make_shared<std::set<std::string>>();
  return [given, &options](const Place& place, std::string_view cause) {
    if (!options.on_warning || given->size() == kMostWarnings) return;
    const auto [message, is_new] = given->insert(message_at(place, cause));
    if (is_new) options.on_warning(*message);
  };
}

Model read_chain(ChainText text, std::shared_ptr<const Source> properties,
                 const ReadOptions& options, const Warn& warn) {
  if (options.skip_questions) text.questions = {};
  ChosenQuestions chosen =
      choose_questions(std::move(text.questions), std::move(properties), options, warn);
  set_constants({text.definitions, chosen.definitions}, options, text.dialect, warn);

  Scope scope;
  std::vector<Name> defined = define_all(scope, std::move(text.definitions));
  const Subject subject = text.subject ? text.subject(scope) : chain_subject(text, scope);
  for (const Name& name : defined) scope.look_up(name);  // Unused ones must make sense too.

  // The model is complete before the properties' definitions come in, so it cannot lean on them.
  for (Name& name : define_all(scope, std::move(chosen.definitions))) {
    defined.push_back(std::move(name));
  }
  for (const auto& [name, value] : options.constants) scope.look_up({name});
  refuse_references(scope, chosen.names_in_files);

  Model result = subject.summary;
  for (const Name& name : defined) {
    if (name.text.starts_with('"')) result.labels.push_back(without_quotes(name.text));
  }
  for (const QuestionText& question : chosen.questions)
    result.queries.push_back(read_query(question, subject));
  return result;
}

}  // namespace zerovar::detail
