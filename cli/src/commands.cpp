#include "commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include <zerovar/zerovar.hpp>

#include "interrupt.hpp"
#include "output.hpp"
#include "progress_line.hpp"
#include "wording.hpp"

namespace zerovar::cli {
namespace {

Model read(const Request& request) {
  ReadOptions reading = request.reading;
  reading.on_warning = print_warning;
  return read_model(request.model, reading);
}

InputError no_question(const Request& request) {
  const std::filesystem::path& file = request.reading.properties_file;
  if (!file.empty()) return InputError{file.string() + " holds no property"};
  return InputError{
      "there is no question to answer: name a file of properties after the model, or give one "
      "with --property, as in --property 'P=? [ F<=10 x=0 ]'"};
}

/// A refusal is part of the report, but must be seen also when the report goes to a file.
void print_refusal(const Request& request, const std::string& message) {
  if (request.json || !streams_share_terminal()) print_error(message);
}

Result unanswered(const Query& query, const Options& options, Status status,
                  const std::string& message = "") {
  return {.name = query.name,
          .question = query.question,
          .confidence = options.confidence,
          .status = status,
          .message = message,
          .method = Method::automatic,  // None was chosen.
          .seed = options.seed};
}

Result answer(const Query& query, Options options, const std::string& progress_prefix) {
  if (!query.problem) return unanswered(query, options, Status::refused, query.refusal);
  if (interrupted()) return unanswered(query, options, Status::interrupted);

  ProgressLine line{progress_prefix};
  options.on_progress = [&line](const Progress& progress) { line.show(progress); };
  options.should_stop = interrupted;
  try {
    return estimate(*query.problem, options);
  } catch (const InputError& error) {
    return unanswered(query, options, Status::refused, error.what());
  }
}

/// Prints what need not wait for the other questions.
void announce(const Request& request, const Result& result, bool is_first) {
  if (request.json) {
    for (const std::string& warning : detail::all_warnings(result)) print_warning(warning);
  } else {
    print((is_first ? "" : "\n") + to_text(result));
  }
  if (result.status == Status::refused) print_refusal(request, result.message);
}

ExitStatus exit_status(const std::vector<Result>& results) {
  const auto count = [&](Status status) {
    return std::ranges::count(results, status, &Result::status);
  };
  if (count(Status::refused) > 0) return ExitStatus::bad_input;
  return count(Status::converged) == std::ssize(results) ? ExitStatus::done
                                                         : ExitStatus::falls_short;
}

}  // namespace

ExitStatus run(const Request& request) {
  const std::vector<Query> queries = read(request).queries;
  if (queries.empty()) throw no_question(request);

  catch_interrupts();
  std::vector<Result> results;
  for (const Query& query : queries) {
    const std::string progress_prefix =
        queries.size() > 1 ? fmt::format("[{}/{}] ", results.size() + 1, queries.size()) : "";
    results.push_back(answer(query, request.options, progress_prefix));
    announce(request, results.back(), results.size() == 1);
  }
  if (request.json) print(to_json(results));
  return exit_status(results);
}

ExitStatus check(const Request& request) {
  const Model model = read(request);
  print(request.json ? to_json(model) : to_text(model));

  ExitStatus status = ExitStatus::done;
  for (const Query& query : model.queries) {
    if (query.problem) continue;
    print_refusal(request, query.refusal);
    status = ExitStatus::bad_input;
  }
  return status;
}

}  // namespace zerovar::cli
