#include "simulator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <zerovar/models/process.hpp>

#include "chain/chain_faults.hpp"
#include "rounds.hpp"

namespace zerovar::detail {
namespace {

Status status_of(bool is_met, const Assessment& assessment, const Run& run) {
  if (is_met) return Status::converged;
  const bool is_unreliable =
      assessment.support == Support::doubtful || (assessment.is_constant && !assessment.holds());
  return is_unreliable && run.cut_short() == Status::limit ? Status::unreliable : run.cut_short();
}

std::vector<std::string> warnings_of(const Rounds& rounds, const Approximation* u, bool is_met) {
  std::vector<std::string> warnings;
  if (u != nullptr) warnings = u->summary().warnings;
  const Series& series = rounds.series();
  const ProblemData& problem = series.design().problem();
  if (series.deadlock() && !problem.chain->may_come_to_rest &&
      (u == nullptr || !u->data().table->first_deadlock())) {
    warnings.push_back(deadlock_warning(series.design().experiment->chain(), *series.deadlock()));
  }
  const Unfinished& unfinished = series.unfinished();
  if (unfinished.is_stuck && series.design().experiment->kind() != Experiment::Kind::window) {
    warnings.push_back(fmt::format(
        "paths had not ended ({} of them, after up to {:.0f} steps): they may never end, or the "
        "model may explode. The interval allows for whatever they would be paid",
        unfinished.count, unfinished.longest));
  } else if (unfinished.count > 0) {
    warnings.push_back(
        fmt::format("paths left out because they were still running: {}", unfinished.count));
  }
  const bool is_discounted = series.design().experiment->measure().discount ||
                             (problem.process && problem.process->has_discount);
  const bool is_endless = series.design().experiment->measure().is_endless();
  // A few may just be long.
  if (20 * series.marks().faded > series.tally().count() && is_endless && !is_discounted) {
    warnings.push_back(
        fmt::format("under the new measure paths may never end: {} of {} went on until next to "
                    "nothing was left to earn. Roulette ended them, without bias",
                    series.marks().faded, series.tally().count()));
  }
  if (rounds.rule().is_held_back_by_steps())
    warnings.emplace_back("the step bias is too large for the precision asked; allow more steps");
  if (rounds.rule().is_held_back_by_tables() && !is_met)
    warnings.emplace_back(
        "the tables of u are too rough, or end too soon for this tail, to give the precision "
        "asked");
  if (!rounds.latest().doubt.empty()) warnings.push_back(rounds.latest().doubt);
  return warnings;
}

}  // namespace

void refuse_own_estimator(const Problem& problem) {
  const ProblemData& data = problem.data();
  if (!data.observed && !data.question.quantile) return;
  throw error_at(
      data.question.place,
      fmt::format("{} has an estimator of its own, with no u to solve for or to study; use 'run'",
                  data.observed ? "an observed path" : "a quantile"));
}

Result simulate(const Problem& problem, Method method, const Approximation* u, Run& run,
                const Prover& prove) {
  return measure(problem, method, u, run, {run.goal()}, prove).result;
}

Measurement measure(const Problem& problem, Method method, const Approximation* u, Run& run,
                    Effort effort, const Prover& prove) {
  if (u != nullptr && &u->data().problem.data() != &problem.data()) {
    throw InputError{"the approximation was made for another problem"};
  }
  refuse_own_estimator(problem);
  run.progress() = {.stage = "simulating", .seconds = run.progress().seconds};
  Rounds rounds{problem, method, u, run, effort};
  const bool is_met = rounds.run(prove);

  const Assessment& assessment = rounds.latest();
  Result result = run.result(problem, assessment.estimate, assessment.interval);
  result.status = status_of(is_met, assessment, run);
  if (result.verdict && assessment.support == Support::doubtful)
    result.verdict = Verdict::undecided;
  result.warnings = warnings_of(rounds, u, is_met);
  result.method = method;
  if (u != nullptr) result.solver = u->summary();
  result.std_error = assessment.std_error;
  result.variance = assessment.variance;
  result.samples = assessment.samples;
  result.stepping = assessment.stepping;
  result.steps = static_cast<std::uint64_t>(rounds.steps());
  const Series& series = rounds.series();
  const auto samples = static_cast<double>(std::max<std::uint64_t>(assessment.samples, 1));
  return {.result = std::move(result),
          .design = series.design(),
          .holds = assessment.holds(),
          .variance_bound = assessment.variance_bound,
          .is_flat = series.tally().tail().is_flat,
          .was_reweighted = series.marks().reweighted > 0,
          .time_per_sample = assessment.time_per_sample,
          .seconds_per_sample = rounds.sampling_seconds() / samples,
          .fewest_samples = rounds.fewest_samples(),
          .revised_work = is_met ? std::nullopt : rounds.revised_work()};
}

Forecast forecast(const Problem& problem, Method method, const Approximation* u, Run& run,
                  double budget, double window_steps) {
  try {
    return Rounds{problem, method, u, run, {run.goal().as_precision(), budget, window_steps}}
        .forecast();
  } catch (const MethodDoesNotApply&) {
    return {};
  } catch (const TooManySuccessors&) {
    return {};
  }
}

}  // namespace zerovar::detail
