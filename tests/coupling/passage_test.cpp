// Passage times, with the figures of Zazanis.
#include "designer.hpp"
#include "support/queues.hpp"

namespace zerovar::testing {
namespace {

constexpr const char* kTwoStateRows = "[[0.8, 0.2], [1, 0]]";
constexpr const char* kFourStateRows =
    "[[0.3, 0.4, 0.2, 0.1], [0.5, 0.1, 0.3, 0.1], [0.2, 0.3, 0.3, 0.2], [0.4, 0.2, 0.2, 0.2]]";

Problem passage_of(const char* rows, const std::string& target, const std::string& function = "t",
                   const std::string& type = "dtmc") {
  return asked_of_matrix(type, rows,
                         {{"measure", "passage-time"}, {"until", target}, {"exit", function}});
}

/// Checks both estimators and the choice between them. Returns their variances.
std::array<double, 2> expect_passage(const Problem& problem, double value, double ratio) {
  const Result simple =
      expect_covers(problem, {.samples = 500'000, .method = Method::simple}, value);
  const Result overlapping =
      expect_covers(problem, {.samples = 500'000, .method = Method::overlapping}, value);
  EXPECT_NEAR(*overlapping.variance / *simple.variance / ratio, 1, 0.05) << problem.question();
  const Result chosen = expect_covers(problem, {.rel_error = 0.02}, value);
  EXPECT_EQ(chosen.method, ratio < 1 ? Method::overlapping : Method::simple);
  EXPECT_NEAR(chosen.overlap_ratio.value() / ratio, 1, 0.15);
  expect_covers(problem, {.rel_error = 1e-6, .solver = "truncation"}, value);
  return {*simple.variance, *overlapping.variance};
}

/// The r-tilde of equation (33), from the ratio of the variances: p + 2 q (1 - r-tilde) / (1 - r).
double longer_tail(double escape, double tail, const std::array<double, 2>& variances) {
  return 1 - (variances[1] / variances[0] - escape) * (1 - tail) / (2 * (1 - escape));
}

TEST(SlowZazanis, TwoStates) {
  const auto variances = expect_passage(passage_of(kTwoStateRows, "x = 1"), 5, 1.8);
  EXPECT_NEAR(variances[0], 20, 0.5);
  EXPECT_NEAR(variances[1], 36, 2);
  for (const auto& [threshold, tail, longer, ratio] :
       {std::tuple{1, 0.8, 1.0, 0.2}, std::tuple{3, 0.512, 0.896, 0.54098360655738},
        std::tuple{10, 0.1073741824, 0.3758096384, 1.3188390015933}}) {
    const auto found = expect_passage(
        passage_of(kTwoStateRows, "x = 1", fmt::format("t > {}", threshold)), tail, ratio);
    EXPECT_NEAR(longer_tail(0.2, tail, found), longer, 0.03);
  }
}

TEST(SlowZazanis, FourStates) {
  const auto variances =
      expect_passage(passage_of(kFourStateRows, "x = 3"), 7.972972972973, 1.7259259259259);
  EXPECT_NEAR(variances[0], 51.72388604821, 1);
  EXPECT_NEAR(variances[1], 89.271595920244, 4);
  for (const auto& [threshold, tail, longer, ratio] :
       {std::tuple{2, 0.79, 0.98867346938776, 0.35238095238095},
        std::tuple{5, 0.52007, 0.88636469387755, 0.6178359344071}}) {
    const auto found = expect_passage(
        passage_of(kFourStateRows, "x = 3", fmt::format("t > {}", threshold)), tail, ratio);
    EXPECT_NEAR(longer_tail(0.27407407407407, tail, found), longer, 0.01);
  }
}

TEST(Zazanis, ExcursionsFromTheStart) {
  const auto moment = [](int end, int power) -> double {
    const Problem problem =
        passage_of(kFourStateRows, "x = 0 | x = 3", fmt::format("(x = {})*t^{}", end, power));
    return *estimate(problem, {.rel_error = 1e-10, .solver = "truncation", .resolution = 500})
                .estimate;
  };
  EXPECT_NEAR(moment(3, 0), 0.27407407407407, 1e-9);
  for (const auto& [end, mean, variance] : {std::tuple{0, 2.1262282690854, 2.1062354563056},
                                            std::tuple{3, 2.3413413413413, 2.4557991424858}}) {
    EXPECT_NEAR(moment(end, 1) / moment(end, 0), mean, 1e-8);
    EXPECT_NEAR(moment(end, 2) / moment(end, 0) - mean * mean, variance, 1e-8);
  }
}

TEST(SlowZazanis, TheBiasOfTheRatio) {
  detail::Run run{{}};
  const auto passages = detail::Experiment::passage(passage_of(kFourStateRows, "x = 3"));
  detail::Tally tally;
  for (const detail::Outcome& path :
       detail::Sampler{detail::design_of(passages, Method::overlapping, nullptr), run}
           .next(500'000)
           .outcomes)
    tally.add(std::array{detail::Sample{path.reward, path.elapsed}});
  const auto visits = tally.mean_companion();
  const auto n_times_bias =
      (tally.mean_value() / visits * tally.variance_of_companion() - tally.covariance()) /
      (visits * visits);
  EXPECT_NEAR(static_cast<double>(n_times_bias), -5.6316316316317, 0.25);
}

void expect_by_both(const Problem& problem, double value) {
  for (const Method method : {Method::simple, Method::overlapping})
    expect_covers(problem, {.samples = 20'000, .method = method}, value);
}

TEST(Passage, AThresholdCountsWholeSteps) {
  for (const auto& [function, value] :
       {std::pair{"t >= 3", 0.64}, std::pair{"t < 3", 0.36}, std::pair{"t <= 2.5", 0.36},
        std::pair{"2.5 < t ? 3 : 1", 2.28}, std::pair{"t = 2", 0.16}, std::pair{"min(t, 2)", 1.8}})
    expect_by_both(passage_of(kTwoStateRows, "x = 1", function), value);
}

TEST(Passage, InContinuousTime) {
  // The passage's transform is 6 / (s^2 + 6 s + 6).
  constexpr const char* kRates = "[[0, 2, 0], [1, 0, 3], [1, 0, 0]]";
  expect_by_both(passage_of(kRates, "x = 2", "t", "ctmc"), 1);
  expect_by_both(passage_of(kRates, "x = 2", "exp(-t)", "ctmc"), 6.0 / 13);
  const double root = std::sqrt(3);
  expect_by_both(passage_of(kRates, "x = 2", "t > 1", "ctmc"),
                 std::exp(-3) * (std::cosh(root) + root * std::sinh(root)));
}

TEST(Passage, FromInsideTheTargetIsAReturn) {
  expect_by_both(passage_of(kTwoStateRows, "x = 0"), 1.2);
  expect_by_both(passage_of("[[0, 2], [4, 0]]", "x = 0", "t^2", "ctmc"), 0.875);
}

TEST(Passage, ARareDetourIsNotPassedOver) {
  expect_covers(passage_of("[[0.5, 0.4999999, 1e-7], [0, 1, 0], [0, 1e-8, 0.99999999]]", "x = 1"),
                {}, 22);
}

TEST(Passage, FromATargetThatIsNeverLeftIsRefused) {
  EXPECT_THROW(passage_of("[[0, 0], [1, 0]]", "x = 0", "t", "ctmc"), std::invalid_argument);
}

TEST(Passage, ThatNeverEndsIsInfinitelyLong) {
  constexpr const char* kLeaky = "[[0.5, 0.25, 0.25], [0, 1, 0], [0, 0, 1]]";
  expect_by_both(passage_of(kLeaky, "x = 1", "t > 1"), 0.75);
  expect_by_both(passage_of(kLeaky, "x = 1", "min(t, 2)"), 1.75);
  expect_by_both(passage_of(kLeaky, "x = 1", "t/(1 + t)"), 1.5 - std::log(2));
  EXPECT_EQ(*estimate(passage_of(kLeaky, "x = 1", "t^2 - t")).estimate, detail::kInfinity);
  for (const Method method : {Method::automatic, Method::simple, Method::overlapping})
    EXPECT_EQ(*estimate(passage_of(kLeaky, "x = 1"), {.method = method}).estimate,
              detail::kInfinity);
}

}  // namespace
}  // namespace zerovar::testing
