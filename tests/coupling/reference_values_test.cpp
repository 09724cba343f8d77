// The worked examples on chains in Henderson and Glynn (2002) and in Awad, Glynn and Rubinstein
// (2013), with their misprints corrected.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <zerovar/coupling/estimate.hpp>
#include <zerovar/coupling/solve.hpp>

#include "assessment.hpp"
#include "designer.hpp"
#include "support/models.hpp"
#include "theory/predictor.hpp"
#include "yardstick.hpp"

namespace zerovar::testing {
namespace {

constexpr const char* kThreeByThree = "[[0.5, 0.3, 0.2], [0.2, 0.5, 0.3], [0.1, 0.3, 0.6]]";
constexpr const char* kRates = "[[-3, 2, 1], [1, -2, 1], [2, 2, -4]]";

/// The expression with these values for x = 0, 1, ...
std::string by_state(const std::vector<double>& values) {
  std::string text = "0";
  for (std::size_t x = 0; x < values.size(); ++x) text += fmt::format("+(x=={})*{}", x, values[x]);
  return text;
}

Problem of_three_states(const Keys& keys, int start = 0) {
  return asked_of_matrix("dtmc", kThreeByThree, keys, start);
}

void expect_digits(double value, double reference) { EXPECT_NEAR(value / reference, 1, 1e-9); }

/// The solver has the answer to all its digits, and each simulator finds it too.
void expect_answer(const Problem& problem, double reference) {
  SCOPED_TRACE(problem.question());
  expect_digits(estimate(problem).estimate.value(), reference);
  for (const Method method : {Method::plain, Method::control, Method::importance}) {
    const Result result = estimate(problem, {.samples = 4000, .method = method});
    EXPECT_NEAR(result.estimate.value(), reference,
                4.5 * result.std_error.value() + 1e-7 * reference);
  }
}

Guarantee guarantee_of(const Problem& problem, Method method) {
  const auto all = examine(solve(problem)).guarantees;
  return *std::ranges::find(all, method, &Guarantee::method);
}

/// The theory of one problem, with the u that `solve` gives.
struct Theory {
  explicit Theory(const Problem& given) : problem(given), u(solve(given)) {}

  /// The time-average variance constant, holding times and all.
  double variance_constant(Method method) {
    const auto* used = method == Method::plain ? nullptr : &u.data();
    return predictor.variance(design_of(detail::Experiment::window(problem, 8), method, used),
                              budget);
  }

  /// The importance sampler's way from one state to another.
  detail::StepLaw::Way way(const std::vector<double>& from, const std::vector<double>& to) const {
    const auto design =
        design_of(detail::Experiment::total(problem), Method::importance, &u.data());
    detail::StepLaws laws = predictor.laws_of(design);
    const auto find = [&](const std::vector<double>& state) {
      return laws.table().states().find(design.experiment->compiled().codec.pack(state));
    };
    const auto ways = laws.counted(find(from), {0, detail::kInfinity}).ways;
    return *std::ranges::find(ways, find(to), &detail::StepLaw::Way::target);
  }

  Problem problem;
  Approximation u;
  detail::Run run{{}};
  detail::Budget budget{run.deadline(), std::uint64_t{1} << 30U};
  detail::Predictor predictor{problem, detail::Yardstick{problem, run, 1e9}.atlases().back()};
};

TEST(HendersonGlynn, Example1) {
  const auto two_countries = [](Keys keys) {
    keys.insert({"running", "x == 0"});
    return asked_of_matrix("ctmc", "[[0, 2], [3, 0]]", keys);
  };
  Theory theory{two_countries({{"measure", "long-run"}})};
  expect_digits(theory.u.summary().value.value(), 0.6);
  const auto states = examine(theory.u, {.guarantees = false}).states;
  expect_digits(states.at(1).u - states.at(0).u, -0.2);
  expect_digits(theory.variance_constant(Method::plain), 0.096);

  const Problem total = two_countries({{"horizon", "20"}, {"approximation", "-0.2*x"}});
  EXPECT_NEAR(guarantee_of(total, Method::control).variance.value(), 0.0096, 1e-9);
  const Result result = estimate(total, {.samples = 5000, .method = Method::control});
  EXPECT_NEAR(result.variance.value(), 0.0096, 3e-4);
}

TEST(HendersonGlynn, CostToAbsorption) {
  const Keys keys{{"until", "x == 2"}, {"running", "2^x"}};
  expect_answer(of_three_states(keys, 0), 5.7894736842105);
  expect_answer(of_three_states(keys, 1), 6.3157894736842);
}

TEST(HendersonGlynn, StateDependentDiscount) {
  const Keys keys{{"running", "2^x"}, {"discount_factor", by_state({0.9, 0.8, 0.5})}};
  expect_answer(of_three_states(keys, 0), 8.9714285714286);
  expect_answer(of_three_states(keys, 1), 9.0428571428571);
  expect_answer(of_three_states(keys, 2), 8.2928571428571);
}

TEST(HendersonGlynn, TransientMeasures) {
  expect_answer(of_three_states({{"horizon", "5"}, {"terminal", "2^x"}}), 2.54464);
  expect_answer(of_three_states({{"horizon", "5"}, {"running", "2^x"}, {"terminal", "2^x"}}),
                12.70464);
}

TEST(HendersonGlynn, PoissonsEquation) {
  Theory theory{of_three_states({{"measure", "long-run"}, {"running", "2^x"}})};
  expect_answer(theory.problem, 2.5625);
  const auto states = examine(theory.u, {.guarantees = false}).states;
  expect_digits(states.at(1).u - states.at(0).u, 1.875);
  expect_digits(states.at(2).u - states.at(0).u, 5);
  expect_digits(theory.variance_constant(Method::plain), 3.4029947916667);
  expect_digits(guarantee_of(theory.problem, Method::plain).variance.value(), 3.4029947916667);
}

TEST(HendersonGlynn, ContinuousTime) {
  const auto ask = [](const Keys& keys) { return asked_of_matrix("ctmc", kRates, keys); };
  expect_answer(ask({{"until", "x == 2"}, {"running", "2^x"}}), 1.5);
  expect_answer(ask({{"discount_rate", by_state({0.5, 1, 0.25})}, {"running", "2^x"}}),
                3.021897810219);
  expect_answer(ask({{"horizon", "1"}, {"terminal", "2^x"}}), 2.0867994123562);
  expect_answer(ask({{"horizon", "1"}, {"running", "2^x"}}), 1.858098008501);
}

Problem slow_server(Keys keys) {
  keys.insert({"measure", "long-run"});
  return asked(R"(ctmc module m x : int init 0;
      [] true -> 0.8 : (x'=x+1);
      [] x>0 -> (x>3 ? 1 : 0.6) : (x'=x-1); endmodule)",
               keys);
}

constexpr double kSlowServerMean = 5.5034802784223;

TEST(HendersonGlynn, Section9SwitchesTheMartingaleByRegion) {
  const std::string u = "x*(x+1)/0.4";
  Theory always{slow_server({{"running", "x"}, {"approximation", u}})};
  Theory switched{slow_server({{"running", "x"}, {"approximation", u}, {"control_when", "x>3"}})};
  Theory as_printed{
      slow_server({{"running", "x"}, {"approximation", "-" + u}, {"control_when", "x>3"}})};
  expect_digits(solve(slow_server({{"running", "x"}})).summary().value.value(), kSlowServerMean);
  expect_digits(always.variance_constant(Method::plain), 1895.3932525454);
  expect_digits(as_printed.variance_constant(Method::control), 8558.1377468149);
  expect_digits(switched.variance_constant(Method::control), 126.94110166331);
  expect_digits(always.variance_constant(Method::control), 68.708641674404);
}

TEST(HendersonGlynn, Section9NeedsTheTermsAtTheRegionsEdge) {
  // f + Au in the region, and f outside it, has another average.
  const Problem without_terms = slow_server({{"running", "x + (x>3)*(0.8*(x+1) - x)/0.2"}});
  expect_digits(solve(without_terms).summary().value.value(), 3.1276102088167);

  const Problem problem =
      slow_server({{"running", "x"}, {"approximation", "x*(x+1)/0.4"}, {"control_when", "x>3"}});
  const Approximation u = solve(problem);
  detail::Run run{{}};
  detail::Series windows{
      detail::Designer{problem, Method::control, &u.data(), run, detail::kInfinity}.windows(2000),
      run};
  windows.extend(400);
  const detail::Assessment found = assess(windows, run.goal(), 0.95);
  EXPECT_NEAR(found.estimate.value(), kSlowServerMean, 4.5 * found.std_error.value());
  EXPECT_NEAR(found.variance.value() / 126.94, 1, 0.35);
}

TEST(AwadGlynnRubinstein, Examples1To6) {
  expect_answer(of_three_states({{"horizon", "5"}, {"until", "x == 2"}, {"terminal", "1"}}),
                0.25508);
  expect_answer(of_three_states({{"horizon", "5"}, {"until", "x == 2"}, {"exit", "t == 5"}}),
                0.08702);
  expect_answer(of_three_states({{"horizon", "5"}, {"terminal", "x == 2"}}), 0.38992);
  const std::string with_sum = R"(dtmc module m x : [0..2]; g : [0..10];
      [] true -> (x=0 ? 0.5 : x=1 ? 0.2 : 0.1) : (x'=0)
               + (x=1 ? 0.5 : 0.3) : (x'=1) & (g'=min(g+1, 10))
               + (x=0 ? 0.2 : x=1 ? 0.3 : 0.6) : (x'=2) & (g'=min(g+2, 10)); endmodule)";
  expect_answer(asked(with_sum, {{"horizon", "5"}, {"terminal", "g > 7"}}), 0.17334);
  expect_answer(
      of_three_states({{"horizon", "5"}, {"discount_factor", "0.9"}, {"terminal", "2^x"}}),
      1.5025844736);
  expect_answer(
      of_three_states({{"horizon", "5"}, {"discount_factor", "exp(0.3*x')"}, {"terminal", "1"}}),
      5.8739868385445);
}

TEST(AwadGlynnRubinstein, Examples7To9) {
  const char* rows = "[[0.3, 0.4, 0.2, 0.1], [0.5, 0.1, 0.3, 0.1], [0, 0, 1, 0], [0, 0, 0, 1]]";
  expect_answer(asked_of_matrix("dtmc", rows, {{"until", "x >= 2"}, {"exit", "x == 3"}}),
                0.30232558139535);
  expect_answer(asked_of_matrix(
                    "dtmc", rows,
                    {{"until", "x >= 2"}, {"exit", "x == 3 ? 5 : 1"}, {"discount_factor", "0.9"}}),
                1.6573760700776);
}

/// The paper pays f before it chooses a jump and g after, where zerovar pays their mean on the
/// jump. So each step is taken in three, in which the two samplers are the same: from x, which pays
/// f, to n + x, then at random to 2n + nx + y, which pays beta g, and on to y. The last state is K.
struct PapersForm {
  std::vector<std::vector<double>> p, g, beta;
  std::vector<double> f;
  std::vector<double> u{};  // u* if empty.

  static constexpr double kStepsPerStep = 3;

  [[nodiscard]] Problem from(int start) const {
    const std::size_t n = f.size();
    const std::size_t size = 2 * n + n * n;
    std::vector<std::vector<double>> rows(size, std::vector<double>(size));
    std::vector<double> running(size);
    std::vector<double> factor(size, 1);
    std::vector<double> worth(size, 1);
    for (std::size_t x = 0; x < n; ++x) {
      rows[x][n + x] = 1;
      running[x] = f[x];
      for (std::size_t y = 0; y < n; ++y) {
        const std::size_t jump = 2 * n + n * x + y;
        const std::size_t row = std::min(x, n - 2);  // Those of K are never used.
        rows[n + x][jump] = p[row][y];
        rows[jump][y] = 1;
        factor[jump] = beta[row][y];
        running[jump] = beta[row][y] * g[row][y];
        if (!u.empty()) worth[jump] = beta[row][y] * (g[row][y] + u[y]);
      }
    }
    std::string matrix;
    for (const auto& row : rows) matrix += fmt::format("[{}],", fmt::join(row, ","));
    Keys keys{{"until", fmt::format("x == {}", n - 1)},
              {"exit", fmt::format("{}", f.back())},
              {"running", by_state(running)},
              {"discount_factor", by_state(factor)}};
    if (!u.empty()) keys.insert({"approximation", by_state(worth)});
    return asked_of_matrix("dtmc", "[" + matrix + "]", keys, start);
  }
};

/// A geometric time with the mean 4, of which the share `gamma` is paid on the jumps. The states
/// are numbered the other way round from the paper's.
Problem example_10(double gamma) {
  return PapersForm{{{0.75, 0.25}}, {{gamma, gamma}}, {{1, 1}}, {1 - gamma, 0}}.from(0);
}

void expect_every_path_returns(const Problem& problem, double value) {
  const Result result = estimate(problem, {.samples = 300, .method = Method::importance});
  expect_digits(result.estimate.value(), value);
  EXPECT_LT(result.variance.value(), 1e-22 * value * value);
}

TEST(AwadGlynnRubinstein, Example10WithRewardsInTheStatesNeverEnds) {
  Theory theory{example_10(0)};
  expect_every_path_returns(theory.problem, 4);
  expect_digits(theory.way({2}, {4}).rate, 1);
  expect_digits(theory.way({2}, {4}).likelihood_ratio, 0.75);
  EXPECT_EQ(guarantee_of(theory.problem, Method::importance).completion, 0);
}

TEST(AwadGlynnRubinstein, Example10WithRewardsOnTheJumps) {
  struct Row {
    double gamma, stay, stay_ratio, end_ratio, steps;
  };
  for (const Row& row :
       {Row{1, 0.9375, 0.8, 4, 16}, Row{0.5, 0.96428571428571, 0.77777777777778, 7, 28}}) {
    Theory theory{example_10(row.gamma)};
    expect_every_path_returns(theory.problem, 4);
    expect_digits(theory.way({2}, {4}).rate, row.stay);
    expect_digits(theory.way({2}, {4}).likelihood_ratio, row.stay_ratio);
    expect_digits(theory.way({2}, {5}).likelihood_ratio, row.end_ratio);
    expect_digits(guarantee_of(theory.problem, Method::importance).mean_steps.value(),
                  PapersForm::kStepsPerStep * row.steps);
  }
  // The first is what zerovar does of itself.
  const Problem direct =
      asked_of_matrix("dtmc", "[[0.75, 0.25], [0, 1]]", {{"until", "x == 1"}, {"running", "1"}});
  expect_digits(guarantee_of(direct, Method::importance).mean_steps.value(), 16);
}

TEST(AwadGlynnRubinstein, Example10WithTheRewardAtTheEnd) {
  Theory theory{asked_of_matrix("dtmc", "[[0.75, 0.25], [0, 1]]",
                                {{"until", "x == 1"}, {"exit", "t"}, {"approximation", "t + 4"}})};
  expect_digits(theory.way({0, 0}, {0, 1}).rate, 0.9375);
  expect_digits(theory.way({0, 1}, {0, 2}).rate, 0.9);
  expect_digits(theory.way({0, 2}, {0, 3}).rate, 0.875);
}

TEST(AwadGlynnRubinstein, Example18) {
  struct Row {
    double gamma, c, value, up, ends, ends_with_a;
  };
  // As in PapersForm, the state pays before the jump is chosen.
  const std::string walk = R"(dtmc module m x : int init 3; paid : bool;
      [] !paid -> (paid'=true);
      [] paid -> 0.3 : (x'=x+1) & (paid'=false) + 0.7 : (x'=x-1) & (paid'=false); endmodule)";
  for (const Row& row :
       {Row{0.5, -1.8181818181818, 2.5909090909091, 0.32903225806452, 1, 0.57927160059786},
        Row{1.2, 17.647058823529, 13.847058823529, 0.4937483011688, 1, 0.42580632611931},
        Row{2, 20, 141, 0.67894736842105, 0.013125897654299, 0.012925974369491}}) {
    SCOPED_TRACE(row.gamma);
    const auto with_a = [&](double a) {
      const auto u = fmt::format("{}*({}^x - 1) + {}*((7/3)^x - 1) + 1", row.c, row.gamma, a);
      return asked(walk, {{"until", "x <= 0"},
                          {"exit", "1"},
                          {"running", fmt::format("paid ? 0 : {}^x", row.gamma)},
                          {"approximation", u}});
    };
    Theory theory{with_a(0)};
    expect_digits(theory.u.summary().value.value(), row.value);
    expect_digits(theory.predictor.means(theory.budget)[0], row.value);
    expect_digits(theory.way({3, 1}, {4, 0}).rate, row.up);
    expect_digits(guarantee_of(with_a(0), Method::importance).completion.value(), row.ends);
    expect_digits(guarantee_of(with_a(0.1), Method::importance).completion.value(),
                  row.ends_with_a);
  }
}

TEST(AwadGlynnRubinstein, Example20) {
  const auto with_power = [](int power) {
    const auto factor = fmt::format("exp({}*({}))", power, by_state({-0.2, 0.1, 0.3}));
    return of_three_states({{"horizon", "20"}, {"discount_factor", factor}, {"terminal", "2^x"}});
  };
  const Approximation u = solve(with_power(1), {.solver = "perron"});
  const Approximation squared = solve(with_power(2), {.solver = "perron"});
  expect_digits(std::exp(u.data().phases[0].growth), 1.1589499569818);
  expect_digits(std::exp(squared.data().phases[0].growth), 1.418018613116);
  expect_answer(with_power(1), 29.430780716502);
  const Solution solution = examine(u);
  expect_digits(solution.guarantees.at(0).variance.value(), 2272.5155321159);

  // The paper steers the last step by v too. A pause after each step hides the terminal reward.
  std::vector<double> v(6);
  for (const StateValue& entry : solution.states) {
    const auto x = static_cast<std::size_t>(entry.state[0]);
    v[x] = v[3 + x] = entry.u;
  }
  const Problem paused =
      asked_of_matrix("dtmc",
                      "[[0,0,0,0.5,0.3,0.2], [0,0,0,0.2,0.5,0.3], [0,0,0,0.1,0.3,0.6],"
                      " [1,0,0,0,0,0], [0,1,0,0,0,0], [0,0,1,0,0,0]]",
                      {{"horizon", "40"},
                       {"discount_factor", "exp(" + by_state({-0.2, 0.1, 0.3}) + ")"},
                       {"terminal", "2^x"},
                       {"approximation", by_state(v)}});
  expect_digits(guarantee_of(paused, Method::importance).variance.value(), 34.864087312938);
  EXPECT_LT(solution.guarantees.at(2).variance.value(), 34.864087312938);
}

TEST(AwadGlynnRubinstein, Corollary1) {
  const std::string beta = "(0.5 + 0.1*(t+1) + 0.1*x')";
  const Problem problem = of_three_states({{"horizon", "4"},
                                           {"running", "2^x + t"},
                                           {"transition", beta + "*0.1*(t+1)*(x + x')"},
                                           {"discount_factor", beta},
                                           {"terminal", "2^x + t"}});
  expect_answer(problem, 12.619697044);
  expect_every_path_returns(problem, 12.619697044);
}

PapersForm with_all_three_rewards() {
  return {.p = {{0.2, 0.3, 0.5}, {0.3, 0.1, 0.6}},
          .g = {{0.5, 1, 2}, {0, 1.5, 1}},
          .beta = {{0.9, 1.1, 0.8}, {0.7, 0.95, 1.2}},
          .f = {1, 2, 0.5}};
}

TEST(AwadGlynnRubinstein, Theorem5) {
  const std::array values{4.835798156956, 4.6828923900119};
  const std::array second_moments{23.882578630921, 22.157719748196};
  PapersForm form = with_all_three_rewards();
  for (const int start : {0, 1}) {
    expect_answer(form.from(start), values[start]);
    expect_every_path_returns(form.from(start), values[start]);
  }
  form.u = {4, 6, 0.5};
  for (const int start : {0, 1}) {
    const double variance = guarantee_of(form.from(start), Method::importance).variance.value();
    expect_digits(variance + values[start] * values[start], second_moments[start]);
  }
}

TEST(AwadGlynnRubinstein, Remark3ShortensTheRun) {
  const auto steps = [](const PapersForm& form) {
    return guarantee_of(form.from(0), Method::importance).mean_steps.value() /
           PapersForm::kStepsPerStep;
  };
  PapersForm form = with_all_three_rewards();
  expect_digits(steps(form), 3.1714808470692);
  for (std::size_t x = 0; x < 2; ++x) {
    for (std::size_t y = 0; y < 3; ++y)
      form.g[x][y] += form.f[x] / form.beta[x][y] + (y == 2 ? form.f[2] : 0);
  }
  form.f = {0, 0, 0};
  expect_digits(steps(form), 2.6867222468697);
}

TEST(AwadGlynnRubinstein, Remark7IntegratesOutTheHoldingTimes) {
  // The paper's h is minus a discount rate.
  const Keys keys{
      {"until", "x == 2"}, {"running", "1 + x"}, {"discount_rate", by_state({-0.5, 1})}};
  expect_answer(asked_of_matrix("ctmc", kRates, keys, 0), 1.2727272727273);
  expect_answer(asked_of_matrix("ctmc", kRates, keys, 1), 1.0909090909091);
  expect_digits(1 * detail::Discount{.rate = -0.5}.mean_stay(3), 0.4);
  expect_digits(2 * detail::Discount{.rate = 1}.mean_stay(2), 0.66666666666667);
  expect_digits(detail::Discount{.rate = -0.5}.over_step(3), 1.2);
  expect_digits(detail::Discount{.rate = 1}.over_step(2), 0.66666666666667);
}

TEST(AwadGlynnRubinstein, Remark6TakesTheRatioOfCycles) {
  const auto over_a_cycle = [](const std::string& running) {
    const Problem problem = of_three_states({{"until", "x == 0 && t > 0"}, {"running", running}});
    return double{solve(problem).summary().value.value()};
  };
  expect_digits(over_a_cycle("2^x"), 11.181818181818);
  expect_digits(over_a_cycle("1"), 4.3636363636364);
  expect_answer(of_three_states({{"measure", "long-run"}, {"running", "2^x"}}), 2.5625);
}

}  // namespace
}  // namespace zerovar::testing
