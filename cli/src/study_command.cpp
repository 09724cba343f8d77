#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include <zerovar/zerovar.hpp>

#include "commands.hpp"
#include "delivery.hpp"
#include "input.hpp"
#include "interrupt.hpp"
#include "progress_line.hpp"

namespace zerovar::cli {
namespace {

/// One question, at one value of the swept constant.
struct Subject {
  Query query;
  std::string label;
};

void add_subjects(std::vector<Subject>& subjects, const Request& request,
                  const std::string& label) {
  std::vector<Query> queries = read_questions(request);
  if (request.sweep.reference && queries.size() > 1) {
    throw InputError{"--reference is the answer to one question: choose that with --property"};
  }
  for (Query& query : queries) subjects.push_back({std::move(query), label});
}

/// Every value is read before any is studied, so that a bad one shows at once.
std::vector<Subject> read_subjects(Request request) {
  std::vector<Subject> subjects;
  if (!request.swept_constant) {
    add_subjects(subjects, request, "");
    return subjects;
  }
  const auto& [name, values] = *request.swept_constant;
  if (request.reading.constants.contains(name)) {
    throw InputError{fmt::format("--const and --sweep both set '{}'", name)};
  }
  for (const std::string& value : values) {
    request.reading.constants[name] = value;
    add_subjects(subjects, request, fmt::format("{}={}", name, value));
  }
  return subjects;
}

Study unstudied(const Query& query, Status status, std::vector<std::string> reason = {}) {
  return {.name = query.name,
          .question = query.question,
          .status = status,
          .warnings = std::move(reason)};
}

Study study_of(const Query& query, const Request& request, ProgressLine line) {
  if (!query.problem) return unstudied(query, Status::refused, {query.refusal});
  if (interrupted()) return unstudied(query, Status::interrupted);
  try {
    return zerovar::study(*query.problem, request.sweep, line.watching(request.options));
  } catch (const InputError& error) {
    return unstudied(query, Status::refused, {error.what()});
  }
}

}  // namespace

ExitStatus study(const Request& request) {
  Delivery delivery{request};
  const std::vector<Subject> subjects = read_subjects(request);

  catch_interrupts();
  std::vector<Study> studies;
  for (const auto& [query, label] : subjects) {
    Study& next = studies.emplace_back(study_of(query, request, {studies.size(), subjects.size()}));
    next.label = label;
    delivery.announce(to_text(next), next.status, next.warnings);
  }
  return delivery.finish(studies);
}

}  // namespace zerovar::cli
