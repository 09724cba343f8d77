#include <zerovar/formats/read.hpp>

#include <fmt/core.h>

#include "chain_text.hpp"
#include "file_format.hpp"
#include "model_text.hpp"
#include "text_file.hpp"

namespace zerovar {
namespace detail {

ChainText any_chain_text(const std::shared_ptr<const Source>& model, const Warn& warn) {
  switch (format_of_model(*model)) {
    case ModelFormat::jani:
      return jani_chain_text(model, warn);
    case ModelFormat::sbml:
      return sbml_chain_text(model, warn);
    case ModelFormat::prism:
      break;
  }
  return prism_chain_text(model, warn);
}

Model read_model_text(const std::shared_ptr<const Source>& model,
                      std::shared_ptr<const Source> properties, const ReadOptions& options) {
  const Warn warn = warnings_to(options);
  return read_chain(any_chain_text(model, warn), std::move(properties), options, warn);
}

Problem only_problem_of(const Model& model, std::string_view name) {
  if (model.queries.empty()) {
    throw InputError{
        fmt::format("{}: no question was asked; give a property, such as P=? [ F x>5 ]", name)};
  }
  if (model.queries.size() > 1) {
    throw InputError{fmt::format("{}: {} properties were given; choose one by its name or text",
                                 name, model.queries.size())};
  }
  const Query& query = model.queries.front();
  if (!query.problem) throw InputError{query.refusal};
  return *query.problem;
}

}  // namespace detail

Model read_model(const std::filesystem::path& path, const ReadOptions& options) {
  const auto model = detail::read_text_file(path);
  if (detail::is_problem_file(*model))
    return detail::read_problem_file(model, path.parent_path(), options);
  if (options.question.contains("measure") && detail::may_be_table(*model)) {
    const auto subject = [&](detail::Scope& scope) {
      return detail::observed_subject(model, scope);
    };
    return detail::read_chain({.subject = subject}, nullptr, options, detail::warnings_to(options));
  }

  const auto properties =
      options.properties_file.empty() ? nullptr : detail::read_text_file(options.properties_file);
  return detail::read_model_text(model, properties, options);
}

Problem read_problem(const std::filesystem::path& path, const ReadOptions& options) {
  return detail::only_problem_of(read_model(path, options), path.string());
}

}  // namespace zerovar
