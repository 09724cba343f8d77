#include "simulator.hpp"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "chain_faults.hpp"
#include "rounds.hpp"

namespace zerovar::detail {
namespace {

Status status_of(bool is_met, const Assessment& assessment, const Run& run) {
  if (is_met) return Status::converged;
  const bool is_unreliable =
      assessment.support == Support::doubtful || (assessment.is_constant && !assessment.holds());
  return is_unreliable && run.cut_short() == Status::limit ? Status::unreliable : run.cut_short();
}

std::vector<std::string> warnings_of(const Rounds& rounds, const Approximation* u) {
  std::vector<std::string> warnings;
  if (u != nullptr) warnings = u->summary().warnings;
  const Series& series = rounds.series();
  if (series.deadlock() && (u == nullptr || !u->data().table->first_deadlock())) {
    warnings.push_back(deadlock_warning(series.design().experiment->chain(), *series.deadlock()));
  }
  const Unfinished& unfinished = series.unfinished();
  if (unfinished.is_stuck && series.design().experiment->kind() != Experiment::Kind::window) {
    warnings.push_back(fmt::format(
        "paths had not ended ({} of them, after up to {:.0f} steps): they may never end, or the "
        "chain may explode. The interval allows for whatever they would be paid",
        unfinished.count, unfinished.longest));
  } else if (unfinished.count > 0) {
    warnings.push_back(
        fmt::format("paths left out because they were still running: {}", unfinished.count));
  }
  if (!rounds.latest().doubt.empty()) warnings.push_back(rounds.latest().doubt);
  return warnings;
}

}  // namespace

Result simulate(const Problem& problem, Method method, const Approximation* u, Run& run,
                const Prover& prove) {
  if (u != nullptr && &u->data().problem.data() != &problem.data()) {
    throw InputError{"the approximation was made for another problem"};
  }
  run.progress() = {.stage = "simulating", .seconds = run.progress().seconds};
  Rounds rounds{problem, method, u, run, kInfinity};
  const bool is_met = rounds.run(prove);

  const Assessment& assessment = rounds.latest();
  Result result = run.result(problem, assessment.estimate, assessment.interval);
  result.status = status_of(is_met, assessment, run);
  if (result.verdict && assessment.support == Support::doubtful)
    result.verdict = Verdict::undecided;
  result.warnings = warnings_of(rounds, u);
  result.method = method;
  if (u != nullptr) result.solver = u->summary();
  result.std_error = assessment.std_error;
  result.variance = assessment.variance;
  result.samples = assessment.samples;
  result.steps = static_cast<std::uint64_t>(rounds.steps());
  return result;
}

Forecast forecast(const Problem& problem, Method method, const Approximation* u, Run& run,
                  double budget) {
  try {
    return Rounds{problem, method, u, run, budget}.forecast();
  } catch (const MethodDoesNotApply&) {
    return {};
  } catch (const TooManySuccessors&) {
    return {};
  }
}

}  // namespace zerovar::detail
