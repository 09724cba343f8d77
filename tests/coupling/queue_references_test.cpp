// The figures on queues in Henderson and Glynn (2002), Awad, Glynn and Rubinstein (2013), and Ensor
// and Glynn (2000), with their misprints corrected.
#include <zerovar/coupling/solve.hpp>

#include "designer.hpp"
#include "simulator.hpp"
#include "support/queues.hpp"
#include "walk/walk_fit.hpp"

namespace zerovar::testing {
namespace {

const detail::Stage& control_stage(const Approximation& u) {
  return u.data().fit->walk->control.front();
}

double solved_value(const Problem& problem) {
  return *solve(problem, {.resolution = 200}).summary().value;
}

/// For M/M/1: 2 E (f - a) u - E (f - a)^2 under the long-run law, with the solver's u and a.
double variance_constant(double load, const std::string& running) {
  const Problem problem = long_run_of(mm1(load), running);
  const Approximation u = solve(problem, {.resolution = 150});
  const auto term = [&](double w) {
    const double excess =
        evaluate(lasting_phase(problem.data()).running, std::array{w}) - *u.summary().value;
    return excess * (2 * control_stage(u).u().at(w) - excess);
  };
  double sum = (1 - load) * term(0);
  for_nodes_after(
      control_stage(u).u(), {{detail::Distribution::Family::gamma, 1, 1 - load}, 1}, 0, 1e-20,
      [&](std::size_t /*piece*/, double w, double weight) { sum += load * weight * term(w); });
  return sum;
}

/// What the control with the heavy-traffic u pays a customer of M/M/1: w + Pu - u.
std::string section_8_reward(double load) {
  const double mean = 1 - 1 / load;
  return fmt::format("{} + {}*exp(-{}*w)", (1 + 1 / (load * load) + mean * mean) / (-2 * mean),
                     1 / (load * load * (1 + load) * mean), load);
}

struct Theorem10Row {
  double load;
  double plain;
  double martingale;
  double minh_sorli;
};
constexpr std::array kTheorem10{Theorem10Row{0.5, 29, 4.5925925925926, 16},
                                Theorem10Row{0.8, 1976, 42.524005486968, 15.625},
                                Theorem10Row{0.9, 35901, 185.66846479079, 24.691358024691},
                                Theorem10Row{0.95, 607601, 771.92805003456, 44.321329639889},
                                Theorem10Row{0.99, 395990001, 19861.935621899, 204.06081012142}};

TEST(SlowQueueReferences, Section8SolvesTheBrownianEquation) {
  const Approximation u = solve(long_run_of(mm1(0.9)), {.solver = "heavy-traffic"});
  const auto paid = [&](double w) { return w + control_stage(u).mean().change.at(w); };
  EXPECT_NEAR(paid(0), 10.111111111111 - 4.5 * 1.2995451591943, 1e-6);
  EXPECT_NEAR(paid(1), 10.111111111111 - 4.5 * 0.52835563319116, 1e-6);
  EXPECT_NEAR(paid(40), 10.111111111111, 1e-6);
  EXPECT_NEAR(*u.summary().value, 9 * (1 + 1 / 0.81) / 2, 1e-6);  // Var X / (-2 E X).
}

TEST(SlowQueueReferences, Theorem10Exactly) {
  for (const auto& [load, plain, martingale, minh_sorli] : kTheorem10) {
    expect_covers(long_run_of(mm1(load)), {.rel_error = 1e-6}, load / (1 - load));
    EXPECT_NEAR(variance_constant(load, "w") / plain, 1, 1e-6);
    EXPECT_NEAR(variance_constant(load, section_8_reward(load)) / martingale, 1, 1e-6);
  }
}

TEST(SlowQueueReferences, Theorem10AsMeasured) {
  std::vector<std::array<double, 2>> measured;
  for (const auto& [load, plain, martingale, minh_sorli] : kTheorem10) {
    const auto variance = [&, rho = load](Method method, std::uint64_t samples) -> double {
      return *estimate(long_run_of(mm1(rho)),
                       {.samples = samples, .method = method, .solver = "heavy-traffic"})
                  .variance;
    };
    EXPECT_NEAR(variance(Method::minh_sorli, 50'000) / minh_sorli, 1, 0.06) << load;
    measured.push_back(
        {load < 0.99 ? variance(Method::plain, 600'000) : 0, variance(Method::control, 200'000)});
    EXPECT_NEAR(measured.back()[1] / martingale, 1, load < 0.99 ? 0.1 : 0.25) << load;
    EXPECT_NEAR(measured.back()[0] / plain, load < 0.99 ? 1 : 0, 0.25) << load;
  }
  // From a load of 0.8 to 0.95, 1 - load falls fourfold.
  EXPECT_NEAR(std::log(measured[3][0] / measured[1][0]) / std::log(0.25), -4, 0.3);
  EXPECT_NEAR(std::log(measured[3][1] / measured[1][1]) / std::log(0.25), -2, 0.2);
}

TEST(SlowQueueReferences, Example11) {
  for (const auto& [load, level, value] :
       {std::tuple{0.5, 5, 0.048134165183035}, std::tuple{0.9, 10, 0.096764441978255}}) {
    const Problem problem =
        asked_of_file(mm1(load, "1"), {{"until", fmt::format("w <= 0 | w >= {}", level)},
                                       {"exit", fmt::format("w >= {}", level)}});
    const Result result =
        expect_covers(problem, {.rel_error = 1e-5, .method = Method::importance}, value);
    EXPECT_LT(*result.variance, 1e-10 * value * value);
  }
}

std::string example_17_queue() { return queue_of(exponential(1), exponential(1 / 0.9), "5"); }

Problem example_17(double theta, double factor = 0) {
  Keys keys{{"until", "w <= 0"}, {"running", fmt::format("exp({}*w)", theta)}, {"exit", "1"}};
  if (factor > 0) keys.emplace("approximation", fmt::format("{}*exp({}*w)", factor, theta));
  return asked_of_file(example_17_queue(), keys);
}

double second_moment(const Result& result) {
  return *result.variance + *result.estimate * *result.estimate;
}

TEST(SlowQueueReferences, Examples17And21) {
  struct Row {
    double theta, phi, c0, c1, c2, value, second_moment, bound;
  };
  const double fall = solved_value(asked_of_file(queue_of(exponential(1), exponential(1 / 0.9)),
                                                 {{"horizon", "1"}, {"terminal", "w <= 0"}}));
  EXPECT_NEAR(fall, 0.52631578947368, 1e-8);
  for (const Row& row : {Row{0.02, 0.99836268519628, 610.50061050061, 1.526954534018,
                             2.4307079759299, 77.209389256885, 14820.621650257, 1106531.7699161},
                         Row{0.05, 0.99725754176016, 365.29680365297, 1.5235562799043,
                             2.4186987595647, 121.92963148496, 30168.304311826, 532133.70427611}}) {
    const Problem problem = example_17(row.theta);
    const double phi = std::exp(problem.data().walk->log_mean_exp(row.theta));
    const Approximation brownian = solve(problem, {.solver = "heavy-traffic"});
    const detail::Piecewise& u = control_stage(brownian).u();
    const double c0 = (u.at(20) - u.at(10)) / (std::exp(20 * row.theta) - std::exp(10 * row.theta));
    const double c1 = (1 + fall) / (c0 * (1 - phi));
    const double c2 =
        (2 * c1 + phi * fall - (1 - fall * fall) / c0) / (c0 * (1 - phi * phi) - phi * fall);
    EXPECT_NEAR(phi, row.phi, 1e-12);
    EXPECT_NEAR(c0 / row.c0, 1, 1e-6);
    EXPECT_NEAR(c1 / row.c1, 1, 1e-6);
    EXPECT_NEAR(c2 / row.c2, 1, 1e-6);
    EXPECT_NEAR(c2 * c0 * c0 * std::exp(10 * row.theta) / row.bound, 1, 1e-5);
    expect_covers(problem, {.rel_error = 1e-5}, row.value);
    const Result steered = expect_covers(
        example_17(row.theta, c0), {.samples = 20'000, .method = Method::importance}, row.value);
    EXPECT_NEAR(second_moment(steered) / row.second_moment, 1, 0.15);
  }
  const Result plain = estimate(example_17(0.02), {.samples = 4'000'000, .method = Method::plain});
  EXPECT_NEAR(second_moment(plain) / 33098.767297355, 1, 0.1);
}

double tilted_drift(const detail::Walk& walk, double theta) {
  return (walk.log_mean_exp(theta + 1e-6) - walk.log_mean_exp(theta - 1e-6)) / 2e-6;
}

TEST(QueueReferences, TheRangeOfThetaInExample17) {
  const Problem problem = example_17(0.02);
  const detail::Walk& walk = *problem.data().walk;
  EXPECT_NEAR(-2 * walk.mean / walk.variance, 0.11049723756906, 1e-12);
  EXPECT_NEAR(walk.decay_rate(1), 0.11111111111111, 1e-12);
  EXPECT_NEAR(tilted_drift(walk, 0.055555555555556), 0, 1e-9);
  EXPECT_THROW(example_17(0.112), std::invalid_argument);
}

struct Table2Row {
  std::string queue;
  double root, mean, at_zero, drift, steps;
  std::array<double, 6> deviations;
  std::array<double, 2> coefficients;
};

std::vector<Table2Row> table_2() {
  return {
      {mm1(0.9),
       0.1,
       9,
       0.1,
       0.11111111111111,
       100,
       {9.9498743710662, 1, 0.99498743710662, 21.382235617447, 1.1832159566199, 0.65052286662346},
       {0.99, 0.9558}},
      {queue_of(exponential(0.9), constant_time(1)),
       0.20714650294425,
       4.5,
       0.1,
       0.096777167844828,
       53.447511167602,
       {4.8218253804965, 0.23402613178189, 0.23375097915622, 10.492635786164, 0.34097125275899,
        0.15608898685169},
       {0.99764991310725, 0.97191691957107}},
      {queue_of(constant_time(1 / 0.9), exponential(1)),
       0.1931001671442,
       4.1786594221498,
       0.1931001671442,
       0.12820008871994,
       50.062138693221,
       {5.0811921249468, 1, 0.981179048619, 10.524453890763, 1.3313153903478, 0.77313766094985},
       {0.96271232544888, 0.90640481208423}}};
}

TEST(SlowQueueReferences, Table1) {
  for (const Table2Row& row : table_2()) {
    const Problem problem = long_run_of(row.queue);
    EXPECT_NEAR(problem.data().walk->decay_rate(1), row.root, 1e-12);
    EXPECT_NEAR(tilted_drift(*problem.data().walk, row.root), row.drift, 1e-8);
    expect_covers(problem, {.rel_error = 1e-5}, row.mean);
    expect_covers(long_run_of(row.queue, "w == 0"), {.rel_error = 1e-4}, row.at_zero);
    EXPECT_NEAR(static_cast<double>(
                    estimate(problem, {.samples = 400'000, .method = Method::maximum}).steps) /
                    4e5 / row.steps,
                1, 0.015);
  }
}

TEST(SlowQueueReferences, Table2) {
  constexpr std::array kMethods{Method::maximum,           Method::maximum_difference,
                                Method::maximum_control,   Method::ladder,
                                Method::ladder_difference, Method::ladder_control};
  for (const Table2Row& row : table_2()) {
    const Problem problem = long_run_of(row.queue);
    for (std::size_t i = 0; i < kMethods.size(); ++i) {
      // Summing over all steps in place of the records, as equation (3.3) prints it, would miss the
      // mean.
      const Result result =
          expect_covers(problem, {.samples = 400'000, .method = kMethods[i]}, row.mean);
      EXPECT_NEAR(std::sqrt(*result.variance) / row.deviations[i], 1, 0.03) << name_of(kMethods[i]);
    }
    for (std::size_t i = 0; i < 2; ++i) {
      detail::Run run{{}};
      const detail::Design design =
          detail::Designer{problem, kMethods[3 * i + 2], nullptr, run, detail::kInfinity}.first();
      EXPECT_NEAR(design.coefficient, row.coefficients[i], 0.012);
    }
  }
}

TEST(SlowQueueReferences, MinhAndSorliOver9000Cycles) {
  for (const auto& [row, error] :
       {std::pair{table_2()[0], 0.016563466499998}, std::pair{table_2()[2], 0.0013814834744134}}) {
    const Result result = expect_covers(
        long_run_of(row.queue), {.samples = 100'000, .method = Method::minh_sorli}, row.mean);
    EXPECT_NEAR(std::sqrt(*result.variance / (9000 / row.at_zero)) / error, 1, 0.02);
  }
}

/// The variances of the reward: bare, less the control, with its best coefficient, and with the
/// best two. Then the mean number of steps.
std::array<double, 5> ladder_variances(double load, Method method, std::size_t samples) {
  detail::Run run{{}};
  const detail::Design design =
      detail::design_of(detail::Experiment::draw(long_run_of(mm1(load))), method, nullptr);
  detail::Tally bare;
  detail::Tally first;
  detail::Tally second;
  detail::Tally controls;
  double steps = 0;
  for (const detail::Outcome& path : detail::Sampler{design, run}.next(samples).outcomes) {
    bare.add(std::array{detail::Sample{path.reward}});
    first.add(std::array{detail::Sample{path.reward - path.martingale, path.martingale}});
    second.add(std::array{detail::Sample{path.reward - path.martingale, path.second_control}});
    controls.add(std::array{detail::Sample{path.martingale, path.second_control}});
    steps += path.steps;
  }
  const auto with_one =
      first.variance(static_cast<double>(first.covariance() / controls.variance(0)));
  const auto share = controls.covariance() / controls.variance(0);
  const auto gain = second.covariance() - share * first.covariance();
  const auto with_two =
      with_one - gain * gain / (controls.variance_of_companion() - share * controls.covariance());
  return {static_cast<double>(bare.variance(0)), static_cast<double>(first.variance(0)),
          static_cast<double>(with_one), static_cast<double>(with_two),
          steps / static_cast<double>(samples)};
}

TEST(SlowQueueReferences, Section5HeavyTrafficOrders) {
  struct Row {
    double load;
    std::size_t samples;
    std::array<double, 6> figures;
  };
  for (const auto& [load, samples, figures] :
       {Row{0.9, 200'000, {99, 1, 1.4, 0.42318, 0.1899, 100}},
        Row{0.99, 30'000, {9999, 1, 1.04, 0.223839198, 0.01989999, 1e4}},
        Row{0.999, 1500, {999999, 1, 1.004, 0.2023983991998, 0.001998999999, 1e6}}}) {
    const auto hat = ladder_variances(load, Method::maximum_difference, samples);
    const auto tilde = ladder_variances(load, Method::ladder_difference, samples);
    const std::array measured{hat[0], hat[1], tilde[1], tilde[2], tilde[3], tilde[4]};
    for (std::size_t i = 0; i < measured.size(); ++i)
      EXPECT_NEAR(std::log(measured[i] / figures[i]), 0, 20 / std::sqrt(samples))
          << load << ' ' << i;
  }
}

}  // namespace
}  // namespace zerovar::testing
