#include "file_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>

#include "matrix/matrix_market.hpp"
#include "text_file.hpp"

namespace zerovar::detail {
namespace {

std::string extension_of(const Source& file) {
  return lower_case(std::filesystem::path{file.name}.extension().string());
}

bool has_module(const Source& file) { return file.text.find("endmodule") != std::string::npos; }

bool is_matrix_file(const Source& file) {
  return has_matrix_market_banner(file.text) || is_table_file(file) ||
         (!has_module(file) && extension_of(file) == ".mtx");
}

/// The format of a file that is plainly not PRISM, or "".
std::string_view other_format(const Source& file) {
  std::string_view text = file.text;
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  if (text.starts_with('{')) return "JANI or other JSON";
  if (text.starts_with('<')) return "SBML or other XML";
  if (is_problem_file(file)) return "a problem file";
  if (text.empty() || text.find("module") != std::string_view::npos) return "";

  const std::string extension = extension_of(file);
  if (extension == ".jani") return "JANI";
  if (extension == ".xml") return "XML";
  if (extension == ".props" || extension == ".csl" || extension == ".pctl") {
    return "a file of properties";
  }
  return "";
}

}  // namespace

bool is_problem_file(const Source& file) {
  if (extension_of(file) == ".toml") return true;
  return !has_module(file) &&
         (file.text.starts_with("[model]") || file.text.find("\n[model]") != std::string::npos);
}

bool is_table_file(const Source& file) {
  return !has_module(file) && (extension_of(file) == ".csv" || extension_of(file) == ".tsv");
}

void expect_prism(const Source& file) {
  if (is_matrix_file(file)) {
    throw InputError{fmt::format(
        "{}: a matrix alone is not a model; name it in a problem file (.toml) beside it:\n"
        "[model]\n"
        "type = \"dtmc\"  # or \"ctmc\", if it holds rates\n"
        "matrix = \"{}\"\n"
        "If it is an observed path, ask with --measure passage-time --until CONDITION.",
        file.name, std::filesystem::path{file.name}.filename().string())};
  }
  if (const std::string_view format = other_format(file); !format.empty()) {
    throw InputError{fmt::format("{}: not a PRISM model; it looks like {}", file.name, format)};
  }
}

}  // namespace zerovar::detail
