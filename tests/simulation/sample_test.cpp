#include <zerovar/simulation/sample.hpp>

#include <algorithm>
#include <numeric>

#include "support/diffusions.hpp"
#include "support/queues.hpp"

namespace zerovar::testing {
namespace {

/// The first variable at the end of each path.
std::vector<double> last_values(const Problem& problem, std::uint64_t paths) {
  std::vector<double> values(paths);
  EXPECT_EQ(sample(problem, {.samples = paths},
                   [&](const PathPoint& point) { values.at(point.path) = point.state[0]; }),
            Status::converged);
  return values;
}

/// Kolmogorov's statistic, times the root of the count, against a law that is 0 with the chance
/// 1 - busy and else exponential.
double distance_from(std::vector<double> draws, double busy, double rate) {
  std::ranges::sort(draws);
  const auto count = static_cast<double>(draws.size());
  double distance = 0;
  for (std::size_t i = 0; i < draws.size(); ++i) {
    if (i + 1 < draws.size() && draws[i + 1] == draws[i]) continue;
    const double below = static_cast<double>(i + 1) / count;
    distance = std::max(distance, std::abs(below - 1 + busy * std::exp(-rate * draws[i])));
  }
  return std::sqrt(count) * distance;
}

TEST(SlowSample, ExactDrawsFitTheLawsOfMM1AndDM1) {
  constexpr double kOneInAThousand = 1.95;
  constexpr double kRootOfDm1 = 0.1931001671442;
  // As a Weibull law, the service time is tilted by rejection.
  for (const std::string& service : {exponential(1), law("weibull", "shape = 1, scale = 1")}) {
    const auto of_mm1 = last_values(long_run_of(queue_of(exponential(0.9), service)), 200'000);
    EXPECT_LT(distance_from(of_mm1, 0.9, 0.1), kOneInAThousand);
    const auto of_dm1 =
        last_values(long_run_of(queue_of(constant_time(1 / 0.9), service)), 200'000);
    EXPECT_LT(distance_from(of_dm1, 1 - kRootOfDm1, kRootOfDm1), kOneInAThousand);
    // The test is sharp enough to see a rate that is 3% off.
    EXPECT_GT(distance_from(of_mm1, 0.9, 0.103), kOneInAThousand);
  }
}

TEST(Sample, PathsEndWithTheRightLaw) {
  const auto mean = [](const Problem& problem) {
    const std::vector<double> values = last_values(problem, 2000);
    return std::reduce(values.begin(), values.end()) / 2000;
  };
  const Keys until_2{{"horizon", "2"}, {"running", "0"}};
  EXPECT_NEAR(mean(asked_of_matrix("ctmc", "[[0, 0.5], [0, 0]]", until_2)), 1 - std::exp(-1),
              0.045);
  EXPECT_NEAR(mean(asked_of_matrix("dtmc", "[[0.5, 0.5], [0, 1]]", until_2)), 0.75, 0.04);
  EXPECT_NEAR(mean(asked_of_file(coin_walk(0.5, 1), until_2)), 0.75, 0.075);
  EXPECT_NEAR(mean(make_problem(scalar("dx = 0.5*x*dt + 0.1*x*dW", 1),
                                {{"horizon", "2"}, {"running", "0"}})),
              std::exp(1), 0.035);
}

}  // namespace
}  // namespace zerovar::testing
