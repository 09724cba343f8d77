#include "file_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include "matrix/matrix_market.hpp"
#include "matrix/written_matrix.hpp"
#include "text_file.hpp"

namespace zerovar::detail {
namespace {

std::string extension_of(const Source& file) {
  return lower_case(std::filesystem::path{file.name}.extension().string());
}

bool has_module(const Source& file) { return file.text.find("endmodule") != std::string::npos; }

bool is_matrix_file(const Source& file) {
  return has_matrix_market_banner(file.text) ||
         (!has_module(file) &&
          std::ranges::count(std::array{".csv", ".tsv", ".mtx"}, extension_of(file)) > 0);
}

/// The first that is not blank, or 0.
char first_character(const Source& file) {
  const std::size_t first = file.text.find_first_not_of(" \t\n");
  return first == std::string::npos ? '\0' : file.text[first];
}

bool is_json_or_xml(const Source& file) {
  return first_character(file) == '{' || first_character(file) == '<';
}

bool has_model_table(std::string_view text) {
  while (!text.empty()) {
    std::string line{take_line(text).substr(0, 80)};
    std::erase_if(line, [](char character) { return character == ' ' || character == '\t'; });
    if (line.starts_with("[model]") || line.starts_with("model={") || line.starts_with("model."))
      return true;
  }
  return false;
}

/// What a file is that is plainly no model of a chain, or "".
std::string_view other_format(const Source& file) {
  if (is_problem_file(file)) return "a problem file";
  if (first_character(file) == 0 || file.text.find("module") != std::string::npos) return "";
  const std::string extension = extension_of(file);
  const bool has_properties = extension == ".props" || extension == ".csl" || extension == ".pctl";
  return has_properties ? "a file of properties" : "";
}

}  // namespace

bool is_problem_file(const Source& file) {
  if (is_json_or_xml(file)) return false;
  if (extension_of(file) == ".toml") return true;
  return !has_module(file) && has_model_table(file.text);
}

bool may_be_table(const Source& file) {
  return !has_module(file) && !is_json_or_xml(file) && !has_matrix_market_banner(file.text) &&
         std::ranges::count(std::array{".prism", ".pm", ".sm"}, extension_of(file)) == 0;
}

ModelFormat format_of_model(const Source& file) {
  if (is_json_or_xml(file))
    return first_character(file) == '{' ? ModelFormat::jani : ModelFormat::sbml;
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
    throw InputError{
        fmt::format("{}: not a PRISM, JANI or SBML model; it looks like {}", file.name, format)};
  }
  if (has_module(file)) return ModelFormat::prism;
  const std::string extension = extension_of(file);
  if (extension == ".xml" || extension == ".sbml") return ModelFormat::sbml;
  return extension == ".jani" ? ModelFormat::jani : ModelFormat::prism;
}

}  // namespace zerovar::detail
