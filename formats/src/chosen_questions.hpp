// Which questions the caller asks for: from the files, as a property's text, or by flags.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <zerovar/formats/read.hpp>

#include "prism/property_file.hpp"
#include "prism/reward_structure.hpp"
#include "question.hpp"
#include "tree_value.hpp"

namespace zerovar::detail {

/// A property in PRISM's language or in JANI's.
struct Property {
  Place place;
  std::string text;
  /// Gives the measure and the bound. Throws InputError if it is faulty or not supported.
  std::function<Question(const Chain&, std::span<const RewardStructure>, Scope&)> lower;
};

struct QuestionText {
  Name name{};  // With its quotes; "" if it has none.
  std::optional<Property> property{};
  TreeValue keys{};  // The whole question, or only advice if there is a property.
  std::string refusal{};
};

/// The questions that come in the model's own file.
struct OwnQuestions {
  std::string file_name{};
  std::vector<QuestionText> questions{};
};

struct ChosenQuestions {
  std::vector<Definition> definitions{};
  std::vector<QuestionText> questions{};
  std::vector<Name> names_in_files{};  // Of all their questions, chosen or not.
};

/// The questions that `options` name or spell out, or else all the model's own and those of
/// `properties`, which may be null. Either way that file's definitions come with them, and the keys
/// of `options.question` replace theirs. Throws InputError for an unknown name or a misplaced key.
ChosenQuestions choose_questions(OwnQuestions own, std::shared_ptr<const Source> properties,
                                 const ReadOptions& options, const Warn& warn);

}  // namespace zerovar::detail
