#include "input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <string>
#include <system_error>
#include <utility>

#include <zerovar/models/input_error.hpp>

#include "output.hpp"
#include "wording.hpp"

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

std::vector<SweepPoint> sweep_points(const Request& request) {
  std::vector<SweepPoint> points(1);
  for (const auto& [name, values] : request.swept) {
    if (request.reading.constants.contains(name) || points.front().contains(name))
      throw InputError{fmt::format("'{}' is set twice, by --const or --sweep", name)};
    if (points.size() * values.size() > kMostSweptValues)
      throw InputError{fmt::format("--const and --sweep make more than {} combinations of values",
                                   kMostSweptValues)};
    for (const SweepPoint& point : std::exchange(points, {})) {
      for (const std::string& value : values) points.emplace_back(point)[name] = value;
    }
  }
  return points;
}

Model read(const Request& request, const SweepPoint& point) {
  static std::set<std::string> printed;
  ReadOptions reading = request.reading;
  reading.constants.insert(point.begin(), point.end());
  reading.on_warning = [](const std::string& warning) {
    if (printed.insert(warning).second) print_warning(warning);
  };
  refuse_to_overwrite(request, request.model);
  refuse_to_overwrite(request, reading.properties_file);
  try {
    Model model = read_model(request.model, reading);
    for (const std::filesystem::path& file : model.files) refuse_to_overwrite(request, file);
    return model;
  } catch (const InputError& error) {
    if (point.empty()) throw;
    throw InputError{fmt::format("{}\n(with {})", error.what(), detail::constants_text(point))};
  }
}

std::vector<Task> read_tasks(const Request& request, Ranks* ranks) {
  std::set files{request.model, request.reading.properties_file};
  std::vector<std::vector<Task>> by_question;
  for (const SweepPoint& point : sweep_points(request)) {
    Model model = read(request, point);
    files.insert(model.files.begin(), model.files.end());
    std::vector<Query>& queries = model.queries;
    by_question.resize(queries.size());
    for (std::size_t i = 0; i < queries.size(); ++i)
      by_question[i].push_back({std::move(queries[i]), point});
  }
  if (ranks != nullptr) ranks->compare_contents(files);
  std::vector<Task> tasks;
  for (std::vector<Task>& some : by_question) std::ranges::move(some, std::back_inserter(tasks));
  if (!tasks.empty()) return tasks;

  const std::filesystem::path& file = request.reading.properties_file;
  if (!file.empty()) throw InputError{file.string() + " holds no property"};
  throw InputError{
      "there is no question to answer: name a file of properties after the model, or ask one with "
      "flags, as in --property 'P=? [ F<=10 x=0 ]' or --horizon 10 --terminal x"};
}

}  // namespace zerovar::cli
