#include <fmt/core.h>

#include <memory>
#include <optional>
#include <utility>

#include "chain_text.hpp"
#include "jani/jani_fields.hpp"
#include "jani/jani_property.hpp"
#include "jani/parse_json.hpp"

namespace zerovar::detail {
namespace {

/// What the model's properties share with the function that builds it.
struct JaniModel {
  JaniNetwork network;
  std::optional<JaniChain> chain{};
};

/// A property that is faulty is refused, and the others stand.
QuestionText jani_question(const TreeValue& text, const std::shared_ptr<JaniModel>& model) {
  const Name name = name_in(field(text, "name"));
  QuestionText question{.name = {fmt::format("\"{}\"", name.text), name.place},
                        .property = Property{name.place, name.text, {}}};
  try {
    const JaniProperty property =
        read_jani_property(field(text, "expression"), model->network.time);
    question.property = {
        name.place, property_text(property),
        [model, property](const Chain& chain, std::span<const RewardStructure> /*rewards*/,
                          Scope& scope) {
          return lower_jani_property(property, model->chain.value(), chain, scope);
        }};
  } catch (const InputError& error) {
    question.refusal = error.what();
  }
  return question;
}

}  // namespace

ChainText jani_chain_text(const std::shared_ptr<const Source>& model, const Warn& warn) {
  const auto jani = std::make_shared<JaniModel>(JaniModel{read_network(parse_json(model))});
  ChainText text{.definitions = std::move(jani->network.definitions),
                 .build =
                     [jani, warn](Scope& scope) {
                       return jani->chain.emplace(jani->network, scope, warn).built();
                     },
                 .questions = {model->name},
                 .dialect = Dialect::extended};
  for (const TreeValue& property : items_of(jani->network.file, "properties"))
    text.questions.questions.push_back(jani_question(property, jani));
  return text;
}

}  // namespace zerovar::detail
