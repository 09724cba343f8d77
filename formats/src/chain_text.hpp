// What the formats share once their text is parsed: set the constants, build the chain, and lower
// each question.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include <zerovar/formats/read.hpp>

#include "built_chain.hpp"
#include "chosen_questions.hpp"
#include "subject.hpp"

namespace zerovar::detail {

/// A chain that is parsed, but whose constants may still be set.
struct ChainText {
  std::vector<Definition> definitions{};
  /// The scope holds the definitions, and gains the chain's variables.
  std::function<BuiltChain(Scope&)> build{};
  std::function<Subject(Scope&)> subject{};  // In place of `build`, for what is not a chain.
  std::vector<RewardsSyntax> rewards{};
  OwnQuestions questions{};
  Dialect dialect = Dialect::prism;  // Of the values that the options give to constants.
};

/// Passes on the first few warnings, each once. The options must outlive it.
Warn warnings_to(const ReadOptions& options);

ChainText prism_chain_text(std::shared_ptr<const Source> model, const Warn& warn);
ChainText jani_chain_text(const std::shared_ptr<const Source>& model, const Warn& warn);
ChainText sbml_chain_text(const std::shared_ptr<const Source>& model, const Warn& warn);
/// Whichever of the three it is. Throws InputError if it is plainly none of them.
ChainText any_chain_text(const std::shared_ptr<const Source>& model, const Warn& warn);

/// `properties` may be null.
Model read_chain(ChainText text, std::shared_ptr<const Source> properties,
                 const ReadOptions& options, const Warn& warn);

}  // namespace zerovar::detail
