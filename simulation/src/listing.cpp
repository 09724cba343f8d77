#include "listing.hpp"

namespace zerovar::detail {

Status run_paths(Run& run, const PathRunner& run_path) {
  for (std::uint64_t path = 0; path < run.options().samples.value_or(1); ++path) {
    if (run.deadline().has_passed() || !run_path(path)) return run.cut_short();
    run.progress().samples = path + 1;
  }
  return Status::converged;
}

PathEnd end_of_paths(const ProblemData& problem) {
  if (const auto& passage = problem.question.passage) return {kInfinity, passage->target};
  const Total* total = problem.total();
  PathEnd end{0, total != nullptr ? total->phases.back().until : 0};
  for (const Phase& phase : total != nullptr ? total->phases : std::vector<Phase>(1))
    end.horizon += phase.length;
  if (end.horizon < kInfinity || !end.until.is(0)) return end;
  throw error_at(problem.question.place,
                 "nothing ends a path of this question; give 'horizon' or 'until'");
}

std::shared_ptr<const Chain> traced_chain(const ProblemData& problem) {
  return problem.question.passage ? problem.question.passage->chain : problem.chain;
}

}  // namespace zerovar::detail
