#include <zerovar/formats/read.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <string_view>

#include "model_text.hpp"
#include "text_file.hpp"

namespace zerovar {
namespace {

/// The format of a file that is plainly not PRISM, or "". PRISM text may have any extension.
std::string_view other_format(const std::filesystem::path& path, std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  if (text.starts_with('{')) return "JANI or other JSON";
  if (text.starts_with('<')) return "SBML or other XML";
  if (text.empty() || text.find("module") != std::string_view::npos) return "";

  std::string extension = path.extension().string();
  for (char& letter : extension) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  if (extension == ".toml") return "TOML";
  if (extension == ".jani") return "JANI";
  if (extension == ".xml") return "XML";
  if (extension == ".props" || extension == ".csl" || extension == ".pctl") {
    return "a file of properties";
  }
  return "";
}

}  // namespace

Model read_model(const std::filesystem::path& path, const ReadOptions& options) {
  const auto model = detail::read_text_file(path);
  if (const std::string_view format = other_format(path, model->text); !format.empty()) {
    throw InputError{fmt::format("{}: not a PRISM model; it looks like {}", model->name, format)};
  }
  const auto properties =
      options.properties_file.empty() ? nullptr : detail::read_text_file(options.properties_file);
  return detail::read_prism(model, properties, options);
}

Problem read_problem(const std::filesystem::path& path, const ReadOptions& options) {
  const Model model = read_model(path, options);
  if (model.queries.empty()) {
    throw InputError{fmt::format(
        "{}: no question was asked; give a property, such as P=? [ F x>5 ]", path.string())};
  }
  if (model.queries.size() > 1) {
    throw InputError{fmt::format("{}: {} properties were given; choose one by its name or text",
                                 path.string(), model.queries.size())};
  }
  const Query& query = model.queries.front();
  if (!query.problem) throw InputError{query.refusal};
  return *query.problem;
}

}  // namespace zerovar
