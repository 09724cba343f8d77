#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <optional>

#include <zerovar/zerovar.hpp>

#include "commands.hpp"
#include "input.hpp"
#include "interrupt.hpp"
#include "output.hpp"
#include "output_file.hpp"

namespace zerovar::cli {
namespace {

struct Sampling {
  Problem problem;
  bool is_draws;
};

/// A question that pays nothing, and only says when a path ends.
Sampling sampling_of(Request request) {
  if (!request.swept.empty())
    throw InputError{"paths are sampled for one value of each constant, not for a range"};
  ReadOptions& reading = request.reading;
  const bool has_own_end =
      reading.question.contains("horizon") || reading.question.contains("until");
  bool is_draws = false;
  if (reading.properties.empty()) {
    reading.skip_questions = true;
    reading.properties_file.clear();
    reading.question.emplace("running", "0");
    if (!has_own_end) {
      const std::string type = read(request).type;
      is_draws = type == "queue" || type == "random-walk";
      reading.question.emplace(is_draws ? "measure" : "horizon", is_draws              ? "long-run"
                                                                 : type == "diffusion" ? "1"
                                                                                       : "100");
    }
  }
  const std::vector<Task> tasks = read_tasks(request);
  if (tasks.size() > 1) throw InputError{"paths are sampled for one question; name just one"};
  const Query& query = tasks.front().query;
  if (!query.problem) throw InputError{query.refusal};
  return {*query.problem, is_draws};
}

}  // namespace

ExitStatus sample(const Request& request) {
  constexpr std::size_t kBytesPerWrite = 1U << 16U;
  const auto [problem, is_draws] = sampling_of(request);
  const OutputFile file{request.csv.empty() ? "-" : request.csv};
  const std::vector<std::string> names = variable_names(problem);
  // The model's own variables keep their names.
  const auto unused = [&](std::string name) {
    while (std::ranges::count(names, name) > 0) name += '_';
    return name;
  };
  std::string text = fmt::format(
      "{}{}\n", is_draws ? "" : unused("path") + ',' + unused("time") + ',', fmt::join(names, ","));

  catch_interrupts();
  Options options = request.options;
  if (is_draws) options.samples = options.samples.value_or(1000);
  bool is_too_large = false;
  options.should_stop = [&] { return is_too_large || interrupted(); };
  const Status status =
      zerovar::sample(problem, options, [&, has_time = !is_draws](const PathPoint& point) {
        if (has_time)
          fmt::format_to(std::back_inserter(text), "{},{:.15g},", point.path, point.time);
        fmt::format_to(std::back_inserter(text), "{:.15g}\n", fmt::join(point.state, ","));
        if (file.is_standard_output() && text.size() > kBytesPerWrite)
          file.write(std::exchange(text, {}));
        is_too_large = text.size() > options.memory_limit / 4 && !file.is_standard_output();
      });
  file.write(text);
  if (status == Status::converged) return ExitStatus::done;
  print_warning(is_too_large
                    ? "the rows stop early, at the memory limit; standard output has no such limit"
                    : "the rows stop early, at the time limit or an interrupt");
  return ExitStatus::falls_short;
}

}  // namespace zerovar::cli
