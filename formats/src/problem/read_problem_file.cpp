// A problem file's three parts: [constants], [model] and [[question]].
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "chain_text.hpp"
#include "matrix/matrix_market.hpp"
#include "model_text.hpp"
#include "problem/model_table.hpp"
#include "problem/named_file.hpp"
#include "problem/parse_toml.hpp"
#include "problem/question_keys.hpp"
#include "text_file.hpp"

namespace zerovar::detail {
namespace {

/// Each constant is one of the model's, unless that is set in PRISM text, or else a new one.
void add_constants(const TreeValue& constants, std::vector<Definition>& definitions) {
  ByName<std::size_t> unset;
  for (std::size_t i = 0; i < definitions.size(); ++i) {
    if (definitions[i].can_be_set()) unset.emplace(definitions[i].name.text, i);
  }
  for (const TreeValue& value :
       expect_kind(constants, TreeValue::Kind::table, "a table, written [constants]").items) {
    check_name(value.key, "constant");
    if (const auto found = unset.find(value.key.text); found != unset.end()) {
      definitions[found->second].body = expression_in(value);
    } else {
      definitions.push_back({.name = value.key, .body = expression_in(value)});
    }
  }
}

std::vector<QuestionText> questions_in(const TreeValue& file) {
  std::vector<QuestionText> questions;
  for (const TreeValue& table : each_value(file.find("question"))) {
    check_question_keys(
        expect_kind(table, TreeValue::Kind::table, "a table, written [[question]]"));
    questions.push_back({.name = question_name(table), .keys = table});
  }
  return questions;
}

}  // namespace

Model read_problem_file(std::shared_ptr<const Source> text, const std::filesystem::path& folder,
                        const ReadOptions& options) {
  return read_problem_tables(parse_toml(std::move(text)), folder, options);
}

Model read_problem_tables(const TreeValue& file, const std::filesystem::path& folder,
                          const ReadOptions& options) {
  check_keys(file, std::vector<std::string>{"constants", "model", "question"});
  const TreeValue* model = file.find("model");
  if (model == nullptr)
    throw InputError{fmt::format("{}: a problem file needs a [model]", file.place.source->name)};

  const Warn warn = warnings_to(options);
  ChainText chain = read_model_table(*model, folder, warn);
  if (const TreeValue* constants = file.find("constants"))
    add_constants(*constants, chain.definitions);
  if (file.find("question") != nullptr || chain.questions.questions.empty())
    chain.questions = {file.place.source->name, questions_in(file)};
  chain.dialect = Dialect::extended;
  Model read = read_chain(
      std::move(chain),
      options.properties_file.empty() ? nullptr : read_text_file(options.properties_file), options,
      warn);
  for (const char* key : {"matrix", "file"}) {
    const TreeValue* name = model->find(key);
    if (name != nullptr && name->kind == TreeValue::Kind::string &&
        !has_matrix_market_banner(name->content.text))
      read.files.push_back(named_path(*name, folder));
  }
  return read;
}

}  // namespace zerovar::detail
