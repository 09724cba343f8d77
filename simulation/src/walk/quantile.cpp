#include "walk/quantile.hpp"

#include <boost/math/distributions/binomial.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

#include "designer.hpp"

namespace zerovar::detail {
namespace {

struct OrderStatistics {
  double estimate;
  Range interval;
  double std_error;
};

/// The number of draws below the quantile is binomial, or less than that where there are ties.
OrderStatistics order_statistics(std::vector<double>& draws, double level, double confidence,
                                 Range known) {
  const auto count = static_cast<double>(draws.size());
  const auto ranked = [&](double rank) {
    if (rank < 1 || rank > count) return rank < 1 ? known.low : known.high;
    const auto place = draws.begin() + static_cast<std::ptrdiff_t>(rank) - 1;
    std::ranges::nth_element(draws, place);
    return *place;
  };
  // Boost rounds both outward.
  const boost::math::binomial below{count, level};
  const double miss = (1 - confidence) / 2;
  const double deviation = std::ceil(standard_deviation(below));
  const double rank = std::ceil(count * level);
  return {ranked(rank),
          {ranked(quantile(below, miss)), ranked(quantile(complement(below, miss)) + 1)},
          (ranked(rank + deviation) - ranked(rank - deviation)) / 2};
}

}  // namespace

Result estimate_quantile(const Problem& problem, Run& run) {
  constexpr double kFirstDraws = 4096;
  constexpr std::uint64_t kLargestBatch = std::uint64_t{1} << 15U;
  const ProblemData& data = problem.data();
  const Goal goal = run.goal();
  const std::uint64_t most = std::min(goal.samples.value_or(~std::uint64_t{0}),
                                      std::max<std::uint64_t>(run.options().memory_limit / 24, 1));
  Sampler sampler{design_of(Experiment::draw(problem), Method::maximum, nullptr), run};
  run.progress().stage = "simulating";

  Result result = run.result(problem, std::nullopt, to_interval(data.range));
  std::vector<double> draws;
  double steps = 0;
  bool is_whole = true;
  bool is_met = false;
  double wanted = kFirstDraws;
  while (!is_met && is_whole && draws.size() < most) {
    const std::uint64_t target = std::min(static_cast<std::uint64_t>(wanted), most);
    while (is_whole && draws.size() < target) {
      for (const Outcome& draw :
           sampler.next(std::min(target - draws.size(), kLargestBatch)).outcomes) {
        is_whole = is_whole && draw.is_finished;
        if (is_whole) draws.push_back(draw.reward);
        steps += draw.steps;
      }
      run.progress().samples = draws.size();
    }
    if (draws.empty()) break;
    const auto found =
        order_statistics(draws, *data.question.quantile, run.options().confidence, data.range);
    result = run.result(problem, found.estimate, to_interval(found.interval));
    if (std::isfinite(found.std_error)) {
      result.std_error = found.std_error;
      result.variance = found.std_error * found.std_error * static_cast<double>(draws.size());
    }
    is_met = goal.is_precise(found.estimate, result.interval) &&
             (!goal.samples || goal.tolerance(1) > 0);
    is_met = is_met || draws.size() == goal.samples;
    const double ratio = found.interval.width() / 2 / double{goal.tolerance(found.estimate)};
    wanted = static_cast<double>(draws.size()) *
             (std::isfinite(ratio) ? std::clamp(1.1 * ratio * ratio, 1.2, 8.0) : 8);
  }
  result.status = is_met ? Status::converged : run.cut_short();
  if (!is_met && is_whole)
    result.warnings.emplace_back("more draws would not fit in the memory limit");
  result.method = Method::maximum;
  result.samples = draws.size();
  result.steps = static_cast<std::uint64_t>(steps);
  return result;
}

}  // namespace zerovar::detail
