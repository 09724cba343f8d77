#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <zerovar/models/problem.hpp>

namespace zerovar {

/// Which questions to read, and at what values of the constants.
struct ReadOptions {
  /// A PRISM property, or the name of one in `properties_file`, or of a problem file's question.
  std::string property{};
  /// More of the same, for read_model(). If both are empty, every question of the files is read.
  std::vector<std::string> properties{};
  std::filesystem::path properties_file{};
  /// Values of constants that the files leave unset, as text: {{"N", "16"}, {"rate", "1/3"}}.
  /// They also replace those of a problem file's [constants].
  std::map<std::string, std::string> constants{};
  /// Keys of a problem file's [[question]], as text: {{"horizon", "10"}, {"terminal", "x"}}. They
  /// replace those of the questions that are read, or else make a question of their own.
  /// "approximation" and "control_when" may be repeated, and may go with a PRISM property.
  std::multimap<std::string, std::string> question{};
  /// Whether to pass over the questions of a problem file, so that `question` stands alone.
  bool skip_questions = false;
  /// Told of input that is valid but probably not what was meant.
  std::function<void(const std::string&)> on_warning{};
};

/// One of the questions asked of a model: ready to answer, or refused.
struct Query {
  std::string name{};      ///< "" if it has none.
  std::string question{};  ///< As it was written.
  std::optional<Problem> problem{};
  std::string refusal{};  ///< Where there is no problem: the place and the cause.
};

/// What was understood of a model and its questions.
struct Model {
  struct Variable {
    std::string name{};
    /// "[0..5]", "[0..inf]", "int" or "bool"; in a diffusion, such as "(0, inf)".
    std::string range{};
    std::string start{};
  };

  std::string type{};         ///< "dtmc", "ctmc", "diffusion", "queue", "random-walk" or "path".
  std::string description{};  ///< Of the last three, such as "load 0.9".
  std::vector<Variable> variables{};
  std::size_t commands = 0;
  std::vector<std::string> actions{};
  std::vector<std::string> labels{};
  std::vector<std::string> rewards{};  ///< "" for a reward structure without a name.
  std::vector<std::string> noises{};   ///< Of a diffusion, in the order of its correlations.
  std::vector<Query> queries{};
  std::vector<std::filesystem::path> files{};  ///< Those that the model's own file names.
};

/// Reads a PRISM, JANI or SBML model, a problem file or an observed path, and any questions.
/// Throws InputError for a fault in the model or the options; a question that is faulty or not
/// supported is refused, and the others stand.
Model read_model(const std::filesystem::path& path, const ReadOptions& options = {});

/// Reads a model and exactly one question. Throws InputError for any fault.
Problem read_problem(const std::filesystem::path& path, const ReadOptions& options = {});

}  // namespace zerovar
