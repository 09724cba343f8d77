#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "expression/range.hpp"
#include "reading.hpp"

namespace zerovar::detail {
namespace {

using Keys = std::multimap<std::string, std::string>;

constexpr const char* kSteps =
    "[model]\ntype = 'dtmc'\nmatrix = [[0.5, 0.25, 0.25], [0, 0.5, 0.5], [1, 0, 0]]";
constexpr const char* kRates =
    "[model]\ntype = 'ctmc'\nmatrix = [[-5, 2, 3], [4, 0, 0], [0, 0, 0]]";

/// From (0,0,0) there are two choices: `go`, which moves all three, and a's own command. Where a=2
/// nothing can fire.
constexpr const char* kSynchronised = R"(dtmc
  const double half = 0.5;
  formula both = a + b;
  label "moved" = a > 0;
  module A a : [0..2]; [go] a=0 -> 0.5 : (a'=1) + 0.5 : true; [] a<2 -> (a'=2); endmodule
  module B b : [0..1]; [go] b=0 -> 0.25 : (b'=1) + 0.75 : true; endmodule
  module C c : [0..1]; [go] c=0 -> 0.5 : (c'=1) + 0.5 : true; endmodule)";

ProblemData asked(const std::string& model, const Keys& keys, const std::string& property = "") {
  const ReadOptions options{.property = property, .question = keys};
  return data_of(
      (model.starts_with('[') ? read_toml(model, options) : read_text(model, "", options))
          .queries.at(0));
}

Total keyed_total(const ProblemData& problem) { return std::get<Total>(problem.question.measure); }

double running_in(const std::string& model, const Keys& keys, const State& state) {
  return evaluate(keyed_total(asked(model, keys)).phases.at(0).running, state);
}

/// Of a discrete total whose paths all end, by listing them.
double value_by_paths(const ProblemData& problem, const State& state, double steps = 0) {
  const Total total = keyed_total(problem);
  const Phase& phase = total.phases.at(0);
  if (steps == phase.length) return evaluate(total.terminal, state);
  if (evaluate(phase.until, state) != 0) return evaluate(phase.exit, state);
  double later = 0;
  for (const auto& [next, probability] : jumps_from(problem.chain, state)) {
    later += probability * value_by_paths(problem, next, steps + 1);
  }
  return evaluate(phase.running, state) + evaluate(total.discount.value_or(1), state) * later;
}

double value_of_keys(const std::string& model, const Keys& keys) {
  const ProblemData problem = asked(model, keys);
  return value_by_paths(problem, start_state(*problem.chain));
}

TEST(QuestionKeys, ExitIsPaidEvenAtTheHorizon) {
  Keys keys{{"until", "x=2"},
            {"exit", "100"},
            {"terminal", "10*x + t"},
            {"running", "1"},
            {"horizon", "1"}};
  EXPECT_DOUBLE_EQ(value_of_keys(kSteps, keys), 1 + 0.5 * 1 + 0.25 * 11 + 0.25 * 100);
  EXPECT_EQ(asked(kSteps, keys).chain->variables.size(), 1);
  keys.find("horizon")->second = "0";
  EXPECT_EQ(value_of_keys(kSteps, keys), 0);
  keys.find("until")->second = "x=0";
  EXPECT_EQ(value_of_keys(kSteps, keys), 100);
}

TEST(QuestionKeys, SeeTheNamesOfAPrismModel) {
  EXPECT_EQ(
      running_in(kSynchronised, {{"running", R"(half*both + "moved" + 10*"deadlock")"}}, {2, 1, 0}),
      12.5);
  const ProblemData own_t = asked("ctmc module m t : [0..3]; endmodule", {{"running", "t"}});
  EXPECT_EQ(evaluate(keyed_total(own_t).phases[0].running, State{2}), 2);
  EXPECT_EQ(position_of(own_t.question.place), "--running:1:1");
}

TEST(QuestionKeys, TransitionRewardsBecomeTheirExpectation) {
  EXPECT_EQ(running_in(kSteps, {{"transition", "x' + 1"}, {"running", "10"}}, {0}), 11.75);
  EXPECT_EQ(running_in(kRates, {{"transition", "x' - x"}}, {0}), 2 * 1 + 3 * 2);
  EXPECT_EQ(running_in(kRates, {{"transition", "7"}}, {1}), 28);
  // Row 1 is shorter than row 0, and its spare branch would pay 1/0.
  EXPECT_EQ(running_in(kSteps, {{"transition", "1/x'"}}, {1}), 0.75);

  EXPECT_EQ(running_in(kSynchronised, {{"transition", "a'*b'"}}, {0, 0, 0}), 0.5 * 0.5 * 0.25);
  EXPECT_EQ(running_in(kSynchronised, {{"transition", "c' + 1"}}, {0, 0, 0}), 0.5 * 1.5 + 0.5);
  EXPECT_EQ(running_in(kSynchronised, {{"transition", "c' + 1"}}, {2, 0, 0}), 0);
  const std::string racing = R"(ctmc
    module A a : [0..1]; [go] a=0 -> 2 : (a'=1) + 1 : true; endmodule
    module B b : [0..1]; [go] b=0 -> 5/(1-b) : (b'=1); endmodule)";
  EXPECT_EQ(running_in(racing, {{"transition", "a'"}}, {0, 0}), 10);
  EXPECT_EQ(running_in(racing, {{"transition", "a'"}}, {1, 1}), 0);
}

TEST(QuestionKeys, ARowOfZerosLoopsAndEarnsNothing) {
  EXPECT_THAT(jumps_from(asked(kRates, {{"running", "1"}}).chain, {2}),
              ElementsAre(jump_to({2}, 4)));
  EXPECT_EQ(running_in(kRates, {{"transition", "1"}}, {2}), 0);
  EXPECT_EQ(running_in(kRates, {{"transition", "x'"}}, {2}), 0);
}

TEST(QuestionKeys, OnlyTheModulesThatAreReadAreExpanded) {
  std::string model =
      "dtmc module m0 x0 : [0..1]; [go] true -> 0.5 : (x0'=0) + 0.5 : (x0'=1); endmodule";
  std::string all = "x0'";
  for (int i = 1; i < 40; ++i) {
    model += fmt::format(" module m{0} = m0 [ x0=x{0} ] endmodule", i);
    all += fmt::format(" + x{}'", i);
  }
  EXPECT_EQ(running_in(model, {{"transition", "x3' * x30'"}}, State(40)), 0.25);
  EXPECT_THAT(error_from([&] { asked(model, {{"transition", all}}); }),
              HasSubstr("in more than 10000 ways"));
}

TEST(QuestionKeys, ADiscountOfTheStateIsPassedOn) {
  EXPECT_EQ(
      evaluate(*keyed_total(asked(kRates, {{"running", "1"}, {"discount_rate", "-x"}})).discount,
               State{2}),
      -2);
  EXPECT_EQ(
      value_of_keys(
          kSteps,
          {{"horizon", "2"}, {"running", "1"}, {"terminal", "1"}, {"discount_factor", "x + 2"}}),
      1 + 2 * (1 + 0.5 * 2 + 0.25 * 3 + 0.25 * 4));
  EXPECT_FALSE(keyed_total(asked(kSteps, {{"running", "1"}})).discount);
}

TEST(QuestionKeys, ADiscountOfTheStepTiltsTheChain) {
  const Keys keys{
      {"horizon", "1"}, {"terminal", "x"}, {"transition", "x'"}, {"discount_factor", "2*x'"}};
  const ProblemData problem = asked(kSteps, keys);
  EXPECT_THAT(jumps_from(problem.chain, {0}),
              ElementsAre(jump_to({1}, 1.0 / 3), jump_to({2}, 2.0 / 3)));
  EXPECT_DOUBLE_EQ(value_of_keys(kSteps, keys), 0.75 + 0.25 * 2 * 1 + 0.25 * 4 * 2);
  EXPECT_EQ(evaluate(*keyed_total(problem).discount, State{2}), 0);
  EXPECT_THAT(jumps_from(problem.chain, {2}), ElementsAre(jump_to({0}, 1)));
  EXPECT_EQ(range_of(*keyed_total(problem).discount, *problem.chain).high, 4);

  const ProblemData negative = asked(kSteps, {{"running", "1"}, {"discount_factor", "x' - 0.5"}});
  EXPECT_TRUE(std::isnan(evaluate(*keyed_total(negative).discount, State{0})));
  EXPECT_EQ(evaluate(*keyed_total(negative).discount, State{1}), 1);
}

TEST(QuestionKeys, SynchronisedStepsAreTiltedTogether) {
  const Keys keys{{"horizon", "1"}, {"terminal", "b + c"}, {"discount_factor", "1 + 8*a'*b'"}};
  // Without the discount the mean is 0.375. With chance 1/16, a and b both move and add 8 * 1.5.
  EXPECT_DOUBLE_EQ(value_of_keys(kSynchronised, keys), 0.375 + 8 * 1.5 / 16);
  EXPECT_EQ(evaluate(*keyed_total(asked(kSynchronised, keys)).discount, State{2, 1, 0}), 17);
}

TEST(QuestionKeys, TimeIsTheNumberOfStepsTaken) {
  EXPECT_DOUBLE_EQ(
      value_of_keys(kSteps, {{"horizon", "4"}, {"running", "t"}, {"terminal", "10*t"}}), 46);
  EXPECT_DOUBLE_EQ(value_of_keys(kSteps, {{"horizon", "2"}, {"transition", "t*(x'=0)"}}), 0.5);
  EXPECT_DOUBLE_EQ(
      value_of_keys(kSteps,
                    {{"horizon", "2"}, {"until", "x>0"}, {"exit", "t"}, {"terminal", "100"}}),
      0.5 * 1 + 0.25 * 2 + 0.25 * 100);
  EXPECT_DOUBLE_EQ(
      value_of_keys(kSteps, {{"until", "t=2"}, {"exit", "1"}, {"discount_factor", "1 + t*x'"}}),
      1 + 0.5 * 0.75 + 0.25 * 1.5);
  EXPECT_DOUBLE_EQ(value_of_keys(kSynchronised, {{"horizon", "4"}, {"running", "t"}}), 6);
  EXPECT_EQ(asked(kSteps, {{"horizon", "4"}, {"running", "t"}}).chain->variables.at(1).highest, 4);
}

TEST(QuestionKeys, AdviceGoesWithKeysAndProperties) {
  const Keys advice{{"approximation", "x + t"},
                    {"approximation", "2"},
                    {"control_when", "x<1"},
                    {"control_when", "true"}};
  const ProblemData problem = asked(kRates, advice, "P=? [ F<=3 x=2 ]");
  const auto& [formulas, regions, place] = problem.question.advice;
  EXPECT_EQ(problem.chain->variables.size(), 1);
  EXPECT_EQ(evaluate(formulas.at(0), State{1, 0.5}), 1.5);
  EXPECT_TRUE(formulas.at(1).is(2));
  EXPECT_EQ(evaluate(regions.at(0), State{1}), 0);
  EXPECT_EQ(position_of(place), "--approximation:1:1");

  const ProblemData in_file =
      asked(std::string{kSteps} +
                "\n[[question]]\nrunning = 1\napproximation = 't'\ncontrol_when = ['x=0', 'x=1']",
            {});
  EXPECT_EQ(in_file.question.advice.regions.size(), 2);
  EXPECT_EQ(in_file.chain->variables.size(), 2);

  const ProblemData counted = asked(kSteps, {{"control_when", "t<1"}}, "P=? [ F<=2 x=2 ]");
  EXPECT_DOUBLE_EQ(value_by_paths(counted, {0, 0}), 0.25 + 0.5 * 0.25 + 0.25 * 0.5);
  EXPECT_THAT(error_from([] { asked(kSteps, {{"approximation", "t"}}, "P=? [ F x=2 ]"); }),
              HasSubstr("only if the property runs from 0 to a bound"));
}

TEST(QuestionKeys, WhatCannotBeMeantIsRefused) {
  const auto expect_refusals = [](const char* model,
                                  const std::vector<std::pair<Keys, std::string>>& cases) {
    for (const auto& bad : cases)
      EXPECT_THAT(error_from([&] { asked(model, bad.first); }), HasSubstr(bad.second));
  };
  expect_refusals(kSteps,
                  {
                      {{{"terminal", "1"}}, "needs a finite 'horizon'"},
                      {{{"exit", "1"}}, "needs 'until'"},
                      {{{"until", "x=1"}}, "nothing is paid"},
                      {{{"until", "x"}, {"exit", "1"}}, "'until' must be a bool"},
                      {{{"running", "x'"}}, "'running' cannot read a new value"},
                      {{{"running", "1"}, {"discount_rate", "1"}},
                       "a dtmc or a queue takes a 'discount_factor'"},
                      {{{"running", "1"}, {"horizon", "2.5"}}, "must be a whole number"},
                      {{{"running", "1"}, {"horizon", "-1"}}, "is negative"},
                      {{{"running", "1"}, {"horizon", "0/0"}}, "is not a number"},
                      {{{"running", "1"}, {"horizon", "x"}}, "may not depend on variables"},
                      {{{"running", "1"}, {"approximation", "1"}, {"approximation", "2"}},
                       "2 approximations need as many regions"},
                      {{{"measure", "long-run"}}, "nothing to average"},
                      {{{"measure", "long-run"}, {"running", "t"}}, "cannot depend on the time"},
                      {{{"measure", "long-run"}, {"horizon", "1"}}, "'horizon' has no meaning"},
                      {{{"measure", "longrun"}}, "did you mean 'long-run'?"},
                      {{{"measure", "passage-time"}}, "a passage time needs its target in 'until'"},
                  });
  expect_refusals(kRates,
                  {
                      {{{"running", "1"}, {"discount_factor", "1"}},
                       "a ctmc or a diffusion takes a 'discount_rate'"},
                      {{{"running", "t"}}, "--running:1:1: in a ctmc the time 't'"},
                      {{{"running", "1"}, {"approximation", "t"}}, "in a ctmc the time 't'"},
                  });
}

TEST(QuestionKeys, FunctionsHaveTightRanges) {
  const auto range = [](const std::string& text) {
    const ProblemData problem = asked(kSteps, {{"running", text}});
    const auto [low, high] = range_of(keyed_total(problem).phases[0].running, *problem.chain);
    return std::pair{low, high};
  };
  EXPECT_EQ(range("exp(cos(x))"), std::pair(std::exp(-1), std::exp(1)));
  EXPECT_EQ(range("0.5^x"), std::pair(0.25, 1.0));
  EXPECT_EQ(range("sqrt(2*x)"), std::pair(0.0, 2.0));
  EXPECT_EQ(range("abs(x - 1)"), std::pair(0.0, 1.0));
}

}  // namespace
}  // namespace zerovar::detail
