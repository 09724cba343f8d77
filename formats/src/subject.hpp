// What questions are asked of: a model of any type, once its constants are known.
#pragma once

#include <filesystem>
#include <functional>

#include <zerovar/formats/read.hpp>

#include "chosen_questions.hpp"
#include "problem_data.hpp"

namespace zerovar::detail {

struct Subject {
  Model summary;
  std::function<ProblemData(const QuestionText&)> lower;
};

struct ModelTable {
  const TreeValue* keys;
  std::filesystem::path folder;  // Of the files that it names.
  Warn warn;
};

// The scope holds the constants, and gains the model's variables. It must outlive the subject.
Subject diffusion_subject(const ModelTable& table, Scope& scope);
Subject walk_subject(const ModelTable& table, Scope& scope);
Subject path_subject(const ModelTable& table, Scope& scope);

/// The same for a file of observations that is given in place of a model.
Subject observed_subject(const std::shared_ptr<const Source>& file, Scope& scope);

/// The question's keys. Throws InputError if it is a PRISM property, which `what` does not take.
inline const TreeValue& keys_of(const QuestionText& question, const std::string& what,
                                const std::string& example) {
  if (!question.property) return question.keys;
  throw error_at(
      question.property->place,
      what + " takes no PRISM property; ask with the keys of a question, such as " + example);
}

}  // namespace zerovar::detail
