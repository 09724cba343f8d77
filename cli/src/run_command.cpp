#include <exception>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <zerovar/zerovar.hpp>

#include "commands.hpp"
#include "delivery.hpp"
#include "input.hpp"
#include "interrupt.hpp"
#include "progress_line.hpp"
#include "wording.hpp"

namespace zerovar::cli {
namespace {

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

Result answer(const Query& query, Options options, Ranks& ranks, ProgressLine line) {
  if (!query.problem) return unanswered(query, options, Status::refused, query.refusal);
  if (!ranks.go_on()) return unanswered(query, options, Status::interrupted);
  options.team = ranks.team();
  try {
    return estimate(*query.problem, line.watching(options));
  } catch (const InputError& error) {
    return unanswered(query, options, Status::refused, error.what());
  }
}

/// A result does not keep its u, so it is found again for the report, which can do without it.
std::optional<Solution> solution_behind(const Result& result, const Query& query, Options options,
                                        ProgressLine line) {
  const SolverSummary* solver = detail::solver_of(result);
  if (solver == nullptr || options.should_stop()) return std::nullopt;
  options.solver = solver->name;
  if (solver->resolution > 0) options.resolution = solver->resolution;
  try {
    return examine(zerovar::solve(*query.problem, line.watching(options)),
                   {.guarantees = false,
                    .time_limit = options.time_limit,
                    .memory_limit = options.memory_limit,
                    .should_stop = options.should_stop});
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace

ExitStatus run(const Request& request, Ranks& ranks) {
  Delivery delivery{request};
  const std::vector<Task> tasks = read_tasks(request, &ranks);
  const bool is_sweep = !request.swept.empty();

  catch_interrupts();
  std::vector<Result> results;
  std::vector<Solution> solutions;
  for (const auto& [query, point] : tasks) {
    const std::size_t index = results.size();
    Result& result =
        results.emplace_back(answer(query, request.options, ranks, {index, tasks.size()}));
    result.constants = point;
    const bool is_refused = result.status == Status::refused;
    delivery.announce(is_sweep ? "" : to_text(result), result.status,
                      is_refused ? std::vector{result.message} : detail::all_warnings(result));
    if (request.report.empty() || is_sweep) continue;
    auto solution = solution_behind(result, query, request.options, {index, tasks.size()});
    if (solution) solutions.push_back(std::move(*solution));
  }
  if (is_sweep) delivery.show(to_text(results));
  return delivery.finish(results, solutions);
}

}  // namespace zerovar::cli
