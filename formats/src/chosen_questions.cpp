#include "chosen_questions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <span>
#include <string>
#include <utility>

#include "prism/lower_property.hpp"
#include "prism/scope.hpp"
#include "problem/question_keys.hpp"
#include "suggestion.hpp"

namespace zerovar::detail {
namespace {

/// A repeated name is refused where it comes again, and the first question stands.
std::vector<Name> collect_names(std::span<QuestionText> questions) {
  std::vector<Name> names;
  ByName<Place> places;
  for (QuestionText& question : questions) {
    if (question.name.text.empty()) continue;
    const auto [first, is_new] = places.emplace(question.name.text, question.name.place);
    if (is_new) {
      names.push_back(question.name);
    } else {
      question.refusal = duplicate(question.property ? "the property" : "the question",
                                   question.name, first->second)
                             .what();
    }
  }
  return names;
}

InputError unknown_property(const std::string& name, std::span<const Name> names,
                            const std::string& file_name, std::string_view what) {
  if (file_name.empty()) {
    return InputError{fmt::format(
        "'{}' is not a property such as P=? [ F x>5 ], and no file of properties was given to "
        "look it up in",
        name)};
  }
  std::vector<std::string> known;
  for (const Name& other : names) known.push_back(without_quotes(other.text));
  return InputError{
      fmt::format("{}: no {} is named '{}'{}", file_name, what, name, did_you_mean(name, known))};
}

bool looks_like_property(const std::string& request) {
  return request.find_first_of("[(=<>") != std::string::npos;
}

Property prism_property(const TokenCursor& tokens) {
  return {tokens.rest(), std::string{text_at(tokens.rest())},
          [tokens](const Chain& chain, std::span<const RewardStructure> rewards, Scope& scope) {
            const auto is_declared = [&](std::string_view name) { return scope.declares(name); };
            return lower_property(parse_property(tokens, is_declared), chain, rewards, scope);
          }};
}

void add_properties(PropertyFile file, std::vector<Definition>& definitions,
                    std::vector<QuestionText>& questions) {
  std::ranges::move(file.definitions, std::back_inserter(definitions));
  for (PropertyText& property : file.properties) {
    questions.push_back(
        {.name = std::move(property.name), .property = prism_property(property.tokens)});
  }
}

void add_text(ChosenQuestions& chosen, const std::string& text, const Warn& warn) {
  const auto source = std::make_shared<const Source>(Source{"--property", text});
  PropertyFile given = split_property_file({source, warn});
  if (given.properties.empty()) throw error_at({source, 0, text.size()}, "expected a property");
  add_properties(std::move(given), chosen.definitions, chosen.questions);
}

void apply_flags(const TreeValue& flags, std::vector<QuestionText>& questions) {
  if (flags.items.empty()) return;
  if (questions.empty()) questions.push_back({.keys = flags});
  for (QuestionText& question : questions) {
    question.keys = overridden(std::move(question.keys), flags);
    if (!question.property) question.name = question_name(question.keys);
    for (const TreeValue& flag : flags.items) {
      if (!question.property || is_advice_key(flag.key.text)) continue;
      throw InputError{
          fmt::format("{} cannot go with a property, which already says what is asked; only "
                      "--approximation and --control-when can",
                      flag.place.source->name)};
    }
  }
}

}  // namespace

ChosenQuestions choose_questions(OwnQuestions own, std::shared_ptr<const Source> properties,
                                 const ReadOptions& options, const Warn& warn) {
  const std::string file_name = properties ? properties->name : own.file_name;
  const bool has_own_properties = !own.questions.empty() && own.questions.front().property;
  const std::string_view what = properties || has_own_properties ? "property" : "question";
  const TreeValue flags = question_from_flags(options.question);
  ChosenQuestions chosen;
  std::vector<QuestionText> all = std::move(own.questions);
  if (properties)
    add_properties(split_property_file({std::move(properties), warn}), chosen.definitions, all);
  chosen.names_in_files = collect_names(all);

  std::vector<std::string> requests = options.properties;
  if (!options.property.empty()) requests.insert(requests.begin(), options.property);
  // A question that is asked by flags takes the place of those that a JANI file brings.
  const bool asks_by_flags = !std::ranges::all_of(
      flags.items, is_advice_key, [](const TreeValue& flag) { return flag.key.text; });
  if (requests.empty() && (!has_own_properties || !asks_by_flags)) chosen.questions = all;
  for (const std::string& request : requests) {
    const std::string name = fmt::format("\"{}\"", without_quotes(request));
    const auto has_name = [&](const QuestionText& question) { return question.name.text == name; };
    if (std::ranges::any_of(all, has_name)) {
      std::ranges::copy_if(all, std::back_inserter(chosen.questions), has_name);
    } else if (looks_like_property(request)) {
      add_text(chosen, request, warn);
    } else {
      throw unknown_property(without_quotes(request), chosen.names_in_files, file_name, what);
    }
  }
  apply_flags(flags, chosen.questions);
  return chosen;
}

}  // namespace zerovar::detail
