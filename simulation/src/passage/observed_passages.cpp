#include "passage/observed_passages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "passage/passage_reward.hpp"
#include "sampler.hpp"
#include "statistics/interval.hpp"

namespace zerovar::detail {
namespace {

struct ObservedPassages {
  std::vector<Outcome> whole;
  std::vector<Outcome> cut_off;  // By the end of a path, as if they had arrived then.
};

/// After each arrival, the next passage begins at the next visit to the start. By the Markov
/// property they are then independent.
ObservedPassages passages_in(const ProblemData& problem) {
  const ObservedPath& path = *problem.observed;
  const std::size_t width = path.variables.size();
  const std::vector<double> start = start_state(path.variables);
  const std::vector<double> arrives =
      tabulate(compile(std::array{problem.question.passage->target}, width), path.states, width)
          .front();
  PassageReward reward{problem.question, width};
  ObservedPassages found;
  std::vector<double> visits;
  const auto end_at = [&](std::size_t row, std::vector<Outcome>& passages) {
    if (visits.empty()) return;
    // Without its rounding, so that 0.4 - 0.1 is not above 0.3.
    const double size = std::max({std::abs(path.time(row)), std::abs(visits.front()), 1e-9});
    const double digits = std::pow(10, std::max(13 - std::floor(std::log10(size)), 0.0));
    for (double& visit : visits) visit = std::rint((visit - path.time(row)) * digits) / digits;
    if (visits.front() < 0 || &passages == &found.whole)
      passages.push_back(reward.of(visits, 0, path.state(row)));
    visits.clear();
  };
  for (std::size_t row = 0; row < path.rows(); ++row) {
    const bool is_first = std::ranges::binary_search(path.first_rows, row);
    if (is_first && row > 0) end_at(row - 1, found.cut_off);
    // With times, a row that repeats the state is no jump: it may just mark the end of the record.
    if (!is_first && path.is_timed && std::ranges::equal(path.state(row), path.state(row - 1)))
      continue;
    if (arrives[row] != 0) end_at(row, found.whole);
    if (std::ranges::equal(path.state(row), start)) visits.push_back(path.time(row));
  }
  end_at(path.rows() - 1, found.cut_off);
  return found;
}

void judge(Result& result, const Tally& tally, std::span<const Sample> cut_off, const Goal& goal) {
  const auto count = static_cast<double>(tally.count());
  Tally all = tally;
  all.add(cut_off);
  const Number shift =
      static_cast<double>(all.mean_value() / all.mean_companion()) - *result.estimate;
  result.status = Status::unreliable;
  if (count < 30 || !tally.tail().is_light()) {
    result.warnings.push_back(fmt::format(
        "the path holds {} passages, {}, so the interval may be too short", tally.count(),
        tally.tail().is_flat ? "all with the same value"
        : count < 30         ? "which is few"
                             : "of which a few dominate"));
  } else if (static_cast<double>(cut_off.size()) > 1 + std::sqrt(count) / 4 ||
             shift.abs() > result.std_error.value_or(0)) {
    result.warnings.push_back(fmt::format(
        "{} passages were cut off by the end of their path; long ones are more often, so the rest "
        "are too short",
        cut_off.size()));
  } else if (goal.is_default || goal.tolerance(1) == 0 ||
             goal.is_precise(*result.estimate, result.interval)) {
    result.status = Status::converged;
  } else {
    result.status = Status::limit;
    result.warnings.emplace_back("the path is too short for the precision asked");
  }
}

}  // namespace

Result estimate_observed(const Problem& problem, Method method, Run& run) {
  const ProblemData& data = problem.data();
  ObservedPassages passages = passages_in(data);
  if (passages.whole.empty())
    throw error_at(data.question.place,
                   "the path holds no passage from the start state to the target");
  passages.whole.resize(
      std::min<std::uint64_t>(passages.whole.size(), run.goal().samples.value_or(~0ULL)));
  const std::optional<double> ratio = overlap_ratio(data, passages.whole);
  // Taking whichever happens to look better would shorten the interval, so it has to be clear.
  const bool overlaps =
      method == Method::automatic ? ratio.value_or(1) < 0.9 : method == Method::overlapping;

  const auto samples_of = [&](std::span<const Outcome> outcomes) {
    std::vector<Sample> samples(outcomes.size());
    std::ranges::transform(outcomes, samples.begin(), [&](const Outcome& passage) {
      return overlaps ? Sample{passage.reward, passage.elapsed} : Sample{passage.earlier_reward, 1};
    });
    return samples;
  };
  const std::vector<Sample> samples = samples_of(passages.whole);
  const double estimate = rough_ratio({}, samples);
  Tally tally{estimate};
  tally.add(samples);
  Range interval = data.range;
  Result result = run.result(problem, estimate, to_interval(interval));
  if (!tally.tail().is_flat) {
    const auto deviation =
        static_cast<double>(std::sqrt(tally.variance(estimate)) / tally.mean_companion());
    const double error = deviation / std::sqrt(static_cast<double>(tally.count()));
    interval = interval.clamp(Range{estimate, estimate} + student_margin(error, tally.count(),
                                                                         tally.tail().skewness,
                                                                         result.confidence));
    result = run.result(problem, estimate, to_interval(interval));
    result.std_error = error;
    result.variance = deviation * deviation;
  }
  result.method = overlaps ? Method::overlapping : Method::simple;
  result.overlap_ratio = ratio;
  result.samples = tally.count();
  result.steps = data.observed->rows();
  judge(result, tally, samples_of(passages.cut_off), run.goal());
  return result;
}

}  // namespace zerovar::detail
