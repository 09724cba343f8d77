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

Study unstudied(const Query& query, Status status, std::vector<std::string> reason = {}) {
  return {.name = query.name,
          .question = query.question,
          .status = status,
          .warnings = std::move(reason)};
}

Study study_of(const Query& query, const Request& request, Ranks& ranks, ProgressLine line) {
  if (!query.problem) return unstudied(query, Status::refused, {query.refusal});
  if (!ranks.go_on()) return unstudied(query, Status::interrupted);
  Options options = line.watching(request.options);
  options.team = ranks.team();
  try {
    return zerovar::study(*query.problem, request.sweep, options);
  } catch (const InputError& error) {
    return unstudied(query, Status::refused, {error.what()});
  }
}

}  // namespace

ExitStatus study(const Request& request, Ranks& ranks) {
  Delivery delivery{request};
  const std::vector<Task> tasks = read_tasks(request, &ranks);
  if (request.sweep.reference && tasks.size() > sweep_points(request).size())
    throw InputError{"--reference is the answer to one question: choose that with --property"};

  catch_interrupts();
  std::vector<Study> studies;
  for (const auto& [query, point] : tasks) {
    Study& next =
        studies.emplace_back(study_of(query, request, ranks, {studies.size(), tasks.size()}));
    next.constants = point;
    delivery.announce(to_text(next), next.status, next.warnings);
  }
  return delivery.finish(studies);
}

}  // namespace zerovar::cli
