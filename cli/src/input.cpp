#include "input.hpp"

#include <set>
#include <string>
#include <system_error>

#include <zerovar/models/input_error.hpp>

#include "output.hpp"

namespace zerovar::cli {
namespace {

void refuse_to_overwrite(const Request& request, const std::filesystem::path& input) {
  std::error_code if_absent;
  for (const std::filesystem::path& output : {request.csv, request.report}) {
    if (is_regular_file(output, if_absent) && equivalent(input, output, if_absent))
      throw InputError{output.string() + " is an input, and will not be overwritten"};
  }
}

}  // namespace

Model read(const Request& request) {
  static std::set<std::string> printed;
  ReadOptions reading = request.reading;
  reading.on_warning = [](const std::string& warning) {
    if (printed.insert(warning).second) print_warning(warning);
  };
  refuse_to_overwrite(request, request.model);
  refuse_to_overwrite(request, reading.properties_file);
  Model model = read_model(request.model, reading);
  for (const std::filesystem::path& file : model.files) refuse_to_overwrite(request, file);
  return model;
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

}  // namespace zerovar::cli
