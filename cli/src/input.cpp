#include "input.hpp"

#include <fstream>
#include <set>
#include <sstream>
#include <string>
#include <system_error>

#include <zerovar/models/input_error.hpp>

#include "output.hpp"

namespace zerovar::cli {
namespace {

bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code if_absent;
  return std::filesystem::equivalent(one, other, if_absent);
}

/// A problem file names its matrix or its model in quotes, relative to itself.
bool names_file(const std::filesystem::path& model, const std::filesystem::path& file) {
  std::error_code if_absent;
  if (!is_regular_file(model, if_absent)) return false;  // A pipe can be read only once.
  std::ifstream lines{model};
  for (std::string line; std::getline(lines, line);) {
    if (line.find("matrix") == std::string::npos && line.find("file") == std::string::npos)
      continue;
    for (const char quote : {'"', '\''}) {
      std::istringstream pieces{line};
      for (std::string piece; std::getline(pieces, piece, quote);) {
        if (is_same_file(model.parent_path() / piece, file)) return true;
      }
    }
  }
  return false;
}

}  // namespace

Model read(const Request& request) {
  static std::set<std::string> printed;
  ReadOptions reading = request.reading;
  reading.on_warning = [](const std::string& warning) {
    if (printed.insert(warning).second) print_warning(warning);
  };
  return read_model(request.model, reading);
}

std::vector<Query> read_questions(const Request& request) {
  std::vector<Query> queries = read(request).queries;
  if (!queries.empty()) return queries;

  const std::filesystem::path& file = request.reading.properties_file;
  if (!file.empty()) throw InputError{file.string() + " holds no property"};
  throw InputError{
      "there is no question to answer: name a file of properties after the model, or ask one with "
      "flags, as in --property 'P=? [ F<=10 x=0 ]' or --horizon 10 --terminal x"};
}

bool is_input(const Request& request, const std::filesystem::path& file) {
  std::error_code if_absent;
  return is_regular_file(file, if_absent) &&
         (is_same_file(request.model, file) ||
          is_same_file(request.reading.properties_file, file) || names_file(request.model, file));
}

}  // namespace zerovar::cli
