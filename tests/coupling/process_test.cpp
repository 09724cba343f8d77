// A process of the user's own, on a state that is no vector of integers.
#include <zerovar/models/process.hpp>

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/study.hpp>
#include <zerovar/models/input_error.hpp>

namespace zerovar::testing {
namespace {

double normal_draw(Random& random) { return std::normal_distribution{}(random); }

/// X' = X / 2 + noise. Its long-run variance is 4/3.
Process<double> autoregression() {
  return {.start = 3,
          .step = [](double x, Random& random) { return x / 2 + normal_draw(random); },
          .running = [](double x) { return x * x; }};
}

/// With u = a x^2.
Process<double> with_quadratic(Process<double> process, double a) {
  process.u = [a](double x) { return a * x * x; };
  process.expected_u = [a](double x) { return a * (x * x / 4 + 1); };
  return process;
}

Result expect_finds(const Process<double>& process, const Options& options, double truth) {
  Result result = estimate(make_problem(process), options);
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value(), truth, 4.5 * result.std_error.value() + 1e-12 * truth);
  return result;
}

TEST(Process, TheControlServesADiscountedTotalAHorizonAndTheLongRun) {
  Process<double> discounted = autoregression();
  discounted.discount_factor = [](double /*x*/) { return 0.8; };
  Process<double> bounded = autoregression();
  bounded.horizon = 2;
  bounded.terminal = [](double x) { return x * x; };
  Process<double> long_run = autoregression();
  long_run.long_run = true;

  for (const auto& [process, truth] :
       {std::pair{discounted, 1.25 * 9 + 5}, {bounded, 9 + 3.25 + 1.8125}, {long_run, 4.0 / 3}}) {
    const Result plain = expect_finds(process, {}, truth);
    const Result controlled =
        expect_finds(with_quadratic(process, 1.2), {.method = Method::control}, truth);
    EXPECT_EQ(plain.method, Method::plain);
    EXPECT_LT(controlled.variance.value(), plain.variance.value() / 20);
  }
}

TEST(Process, AnExactUIsConfirmedByPlainPaths) {
  Process<double> process = with_quadratic(autoregression(), 1.25);
  process.discount_factor = [](double /*x*/) { return 0.8; };
  process.u = [](double x) { return 1.25 * x * x + 5; };
  process.expected_u = [](double x) { return 1.25 * (x * x / 4 + 1) + 5; };
  const Result result = expect_finds(process, {.rel_error = 0.05}, 16.25);
  EXPECT_EQ(result.method, Method::control);
  EXPECT_LT(result.variance.value(), 1e-20);
}

TEST(Process, AWrongMeanOfUIsCaught) {
  Process<double> process = with_quadratic(autoregression(), 1.2);
  process.horizon = 10;
  process.expected_u = [](double x) { return 1.2 * x * x / 4; };
  const Result result =
      estimate(make_problem(process), {.samples = 5000, .method = Method::control});
  EXPECT_EQ(result.status, Status::unreliable);
  EXPECT_THAT(result.warnings, ::testing::Contains(::testing::HasSubstr("does not average zero")));
}

/// A state without arithmetic.
struct Walked {
  std::string name = "walker";
  double sum = 0;
};

/// The chance that 50 standard normal steps add up to 50.
Process<Walked> far_tail() {
  return {.step = [](const Walked& now,
                     Random& random) { return Walked{now.name, now.sum + normal_draw(random)}; },
          .horizon = 50,
          .terminal = [](const Walked& now) { return now.sum >= 50; },
          .tilted_step =
              [](const Walked& now, Random& random) {
                const double step = 1 + normal_draw(random);
                return Process<Walked>::TiltedStep{{now.name, now.sum + step},
                                                   std::exp(0.5 - step)};
              }};
}

TEST(Process, ATiltedStepFindsARareEvent) {
  const Result result = estimate(make_problem(far_tail()), {.rel_error = 0.05});
  EXPECT_EQ(result.method, Method::importance);
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_NEAR(result.estimate.value(), std::erfc(5) / 2, 4.5 * result.std_error.value());
}

TEST(Process, GivesTheSameDigitsOnAnyNumberOfThreads) {
  const auto on = [](unsigned threads) {
    return estimate(make_problem(far_tail()),
                    {.samples = 2000, .threads = threads, .method = Method::importance});
  };
  EXPECT_EQ(on(1).estimate.value(), on(2).estimate.value());
}

TEST(Process, PaysTransitionsAndExits) {
  // A geometric number of steps, with the mean 4.
  const Process<double> process{
      .step = [](double /*x*/, Random& random) { return random.uniform() < 0.25 ? 1.0 : 0.0; },
      .until = [](double x) { return x == 1; },
      .transition = [](double /*from*/, double to) { return 1 + to; },
      .exit = [](double /*x*/) { return 10; }};
  expect_finds(process, {}, 15);
}

TEST(Process, CanBeStudied) {
  Process<double> process = with_quadratic(autoregression(), 1.2);
  process.horizon = 20;
  process.terminal = process.u;
  const Study found = study(make_problem(process), {}, {.samples = 2000});
  ASSERT_EQ(found.rows.size(), 1);
  EXPECT_GT(found.rows[0].variance_ratio.value().value, 20);
}

TEST(Process, SaysWhatIsWrongWithIt) {
  const auto expect_refused = [](const Process<double>& process, Method method, const char* cause) {
    EXPECT_THAT([&] { estimate(make_problem(process), {.method = method}); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(cause)));
  };
  Process<double> process = autoregression();
  expect_refused(process, Method::automatic, "never ends");
  process.horizon = 5;
  expect_refused(process, Method::control, "'expected_u'");
  expect_refused(with_quadratic(process, 1), Method::importance, "'tilted_step'");
  process.running = [](double x) { return std::log(x); };
  expect_refused(process, Method::plain, "'running' is");
  process.step = nullptr;
  expect_refused(process, Method::plain, "has no 'step'");
}

}  // namespace
}  // namespace zerovar::testing
