// Which questions the caller asks for: from the files, as a property's text, or by flags.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <zerovar/formats/read.hpp>

#include "prism/property_file.hpp"
#include "problem/toml_value.hpp"

namespace zerovar::detail {

/// The [[question]] tables of a problem file.
struct QuestionTables {
  std::string file_name{};
  std::vector<TomlValue> tables{};
};

struct QuestionText {
  Name name{};  // With its quotes; "" if it has none.
  std::optional<TokenCursor> property{};
  TomlValue keys{};  // The whole question, or only advice if there is a property.
  std::string refusal{};
};

struct ChosenQuestions {
  std::vector<Definition> definitions{};
  std::vector<QuestionText> questions{};
  std::vector<Name> names_in_files{};  // Of all their questions, chosen or not.
};

/// The questions that `options` name or spell out, or else all those of the tables and of
/// `properties`, which may be null. Either way that file's definitions come with them, and the keys
/// of `options.question` replace theirs. Throws InputError for an unknown name or a misplaced key.
ChosenQuestions choose_questions(QuestionTables tables, std::shared_ptr<const Source> properties,
                                 const ReadOptions& options, const Warn& warn);

}  // namespace zerovar::detail
