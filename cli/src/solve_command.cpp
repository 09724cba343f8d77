#include <fmt/core.h>

#include <algorithm>
#include <chrono>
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

Solution refusal(const Query& query, const std::string& reason) {
  return {.name = query.name,
          .question = query.question,
          .status = Status::refused,
          .warnings = {reason}};
}

std::uint64_t states_to_list(const Request& request, const SolverSummary& solver) {
  if (request.csv.empty()) return ExamineOptions{}.states;
  // A whole table and its rim. There has to be a limit, as a formula holds on endless chains too.
  return std::max<std::uint64_t>(1'000'000, 2 * solver.resolution);
}

Solution solve_and_examine(const Problem& problem, const Request& request, ProgressLine& line) {
  const Options& options = request.options;
  const auto seconds = [start = std::chrono::steady_clock::now()] {
    return std::chrono::duration<double>{std::chrono::steady_clock::now() - start}.count();
  };
  const auto show_and_ask = [&] {
    line.show({.stage = "examining u", .seconds = seconds()});
    return interrupted();
  };

  const Approximation u = zerovar::solve(problem, line.watching(options));
  const std::uint64_t states = states_to_list(request, u.summary());
  constexpr double kLeastSeconds = 0.1;  // To list some states of a solver that took all the time.
  Solution solution =
      examine(u, {.states = states,
                  .guarantees = request.guarantees,
                  .time_limit = std::max(options.time_limit - seconds(), kLeastSeconds),
                  .memory_limit = options.memory_limit,
                  .should_stop = show_and_ask});
  if (!request.csv.empty() && solution.states.size() >= states) {
    solution.warnings.push_back(fmt::format("only the first {} states are listed", states));
  }
  const Status in_time = seconds() < options.time_limit ? Status::converged : Status::limit;
  solution.status = interrupted() ? Status::interrupted : in_time;
  return solution;
}

Solution attempt(const Query& query, const Request& request, ProgressLine line) {
  if (!query.problem) return refusal(query, query.refusal);
  try {
    return solve_and_examine(*query.problem, request, line);
  } catch (const InputError& error) {
    return refusal(query, error.what());
  }
}

}  // namespace

ExitStatus solve(const Request& request) {
  Delivery delivery{request};
  const std::vector<Task> tasks = read_tasks(request);

  catch_interrupts();
  std::vector<Solution> solutions;
  for (const auto& [query, point] : tasks) {
    Solution solution = attempt(query, request, {solutions.size(), tasks.size()});
    solution.constants = point;
    delivery.announce(to_text(solution), solution.status, solution.warnings);
    solutions.push_back(std::move(solution));
    if (solutions.back().status == Status::interrupted) break;
  }
  return delivery.finish(solutions);
}

}  // namespace zerovar::cli
