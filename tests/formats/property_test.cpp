#include <fmt/core.h>

#include <utility>

#include "reading.hpp"

namespace zerovar::detail {
namespace {

/// In the states x = 0, 1, 2, 3 the labels hold as: a alone, both, b alone, neither.
std::string counter(const std::string& type) {
  return type + R"(
    const T = 4;
    module m x : [0..3]; [up] x<3 -> (x'=x+1); endmodule
    label "a" = x<2; label "b" = x=1 | x=2;
    rewards "first" true : x; x>1 : -1; [up] x>0 : 5; endrewards
    rewards "second" true : 7; endrewards)";
}

std::string values_of(const Expression& expression) {
  std::string text;
  for (const double x : {0, 1, 2, 3}) text += fmt::format("{}", evaluate(expression, State{x}));
  return text;
}

/// A total in one line, with each expression that is not 0 as its values in the four states.
std::string lowered(const std::string& property, const std::string& type = "dtmc") {
  const Total total = std::get<Total>(problem_of(counter(type), property).question.measure);
  const auto part = [](const char* name, const Expression& expression) {
    return expression.is(0) ? "" : fmt::format(" {} {}", name, values_of(expression));
  };
  std::string text;
  for (const Phase& phase : total.phases) {
    text += fmt::format("[{}{}{}{}{}]", phase.length, phase.clock == Clock::jumps ? " jumps" : "",
                        part("until", phase.until), part("exit", phase.exit),
                        part("running", phase.running));
  }
  text += part("terminal", total.terminal);
  return total.never_ending == 0 ? text : fmt::format("{} never {}", text, total.never_ending);
}

using Cases = std::vector<std::pair<std::string, std::string>>;

TEST(PrismProperty, PathsInDiscreteTime) {
  const Cases cases{
      {R"("a" U "b")", "[inf until 0111 exit 0110]"},
      {R"("a" U<=T "b")", "[4 until 0111 exit 0110] terminal 0110"},
      {R"("a" U<T "b")", "[3 until 0111 exit 0110] terminal 0110"},
      {R"("a" U>=2 "b")", "[2 until 0011][inf until 0111 exit 0110]"},
      {R"("a" U>0 "b")", "[1 until 0011][inf until 0111 exit 0110]"},
      {R"("a" U>=0 "b")", "[inf until 0111 exit 0110]"},
      {R"("a" U[2,T+1] "b")", "[2 until 0011][3 until 0111 exit 0110] terminal 0110"},
      {R"("a" U=2 "b")", "[2 until 0011][0 until 0111 exit 0110] terminal 0110"},
      {R"("a" W "b")", "[inf until 0111 exit 1110] never 1"},
      {R"("a" W<=2 "b")", "[2 until 0111 exit 1110] terminal 1110"},
      {R"("a" R "b")", "[inf until 1101 exit 0110] never 1"},
      {R"(F "b")", "[inf until 0110 exit 0110]"},
      {R"(((F "b")))", "[inf until 0110 exit 0110]"},
      {"(x<2) U (x=2)", "[inf until 0011 exit 0010]"},
      {"F<=T (x=3)", "[4 until 0001 exit 0001] terminal 0001"},
      {"F<=T-1 x=3", "[3 until 0001 exit 0001] terminal 0001"},
      {"F<=min(T,2) !x<3", "[2 until 0001 exit 0001] terminal 0001"},
      {R"(G "a")", "[inf until 0011] never 1"},
      {R"(G[1,3] "a")", "[1][2 until 0011] terminal 1100"},
      {R"(X "b")", "[1 jumps] terminal 0110"},
      {"F<0 true", "[0]"},
      {"F[3,2] true", "[0]"},
      {"G<0 false", "[0] terminal 1111"},
      {R"("init" U "deadlock")", "[inf until 0111 exit 0001]"},
  };
  for (const auto& [path, total] : cases) EXPECT_EQ(lowered("P=? [" + path + "]"), total) << path;
}

TEST(PrismProperty, StrictBoundsInContinuousTime) {
  const Cases cases{
      {R"(F<0.5 "b")", "[0.5 until 0110 exit 0110] terminal 0110"},
      {R"(F>0.5 "b")", "[0.5][inf until 0110 exit 0110]"},
      {R"("a" U>0 "b")", "[inf until 0111 exit 0110]"},
      {"x>0 U>=0 x=0", "[inf until 1000 exit 1000]"},
      {"x>0 U>0 x=0", "[0]"},
      {"F<0 true", "[0]"},
  };
  for (const auto& [path, total] : cases) {
    EXPECT_EQ(lowered("P=? [" + path + "]", "ctmc"), total) << path;
  }
}

TEST(PrismProperty, RewardsAndTimes) {
  const Cases cases{
      {"R=? [ F x=3 ]", "[inf until 0001 running 0662] never inf"},
      {"R=? [ (F x=3) ]", "[inf until 0001 running 0662] never inf"},
      {"R=? [ C ]", "[inf running 0662]"},
      {R"(R{"first"}=? [ C<=T ])", "[4 running 0662]"},
      {"Rmax=? [ I=2 ]", "[2] terminal 0112"},
      {"R{2}min=? [ C<=0 ]", "[0 running 7777]"},
      {"(T=? [ F x=3 ])", "[inf until 0001 running 1111] never inf"},
  };
  for (const auto& [property, total] : cases) EXPECT_EQ(lowered(property), total) << property;
  EXPECT_EQ(values_of(averaged(counter("dtmc"), "R=? [ S ]")), "0662");
  EXPECT_EQ(values_of(averaged(counter("dtmc"), R"(S=? [ "b" ])")), "0110");
}

TEST(PrismProperty, TransitionRewardsAreWeightedByRateOrByChoice) {
  const std::string model = R"(
    module a [] true -> true; [go] true -> true; [go] true -> true; endmodule
    module b [go] true -> true; [go] true -> true; endmodule
    rewards [] true : 100; [go] true : 4; [go] true : 6; endrewards)";
  EXPECT_EQ(evaluate(averaged("ctmc" + model, "R=? [ S ]"), {}), 140);
  EXPECT_EQ(evaluate(averaged("dtmc" + model, "R=? [ S ]"), {}), 140.0 / 5);
}

TEST(PrismProperty, Bounds) {
  const auto bound_of = [](const std::string& property) {
    const Bound bound = problem_of(counter("dtmc"), property).question.bound.value();
    return std::pair{bound.relation, bound.value};
  };
  EXPECT_EQ(bound_of("P>1e-6 [ F x=3 ]"), std::pair(Relation::greater, 1e-6));
  EXPECT_EQ(bound_of("Pmin<1/T [ F x=3 ]"), std::pair(Relation::less, 0.25));
  EXPECT_EQ(bound_of("R{2}<=5 [ S ]"), std::pair(Relation::less_equal, 5.0));
  EXPECT_EQ(bound_of("S>=0.9 [ x=3 ]"), std::pair(Relation::greater_equal, 0.9));
  EXPECT_FALSE(problem_of(counter("dtmc"), "S=? [ x=3 ]").question.bound);
}

TEST(PrismProperty, VariablesMayBeNamedLikeOperators) {
  const auto last_phase = [](const std::string& property) {
    const std::string model = "ctmc module m S : int; X : int; R : int; endmodule";
    return std::get<Total>(problem_of(model, property).question.measure).phases.back();
  };
  EXPECT_EQ(evaluate(last_phase("P=? [ F<=5 R>2 ]").exit, State{0, 0, 3}), 1);
  EXPECT_EQ(evaluate(last_phase("P=? [ S>0 U[1,2] R>2 ]").until, State{1, 0, 0}), 0);
  EXPECT_EQ(evaluate(last_phase("P=? [ X>0 U R>2 ]").until, State{1, 0, 0}), 1);
  EXPECT_EQ(last_phase("P=? [ X X>0 ]").clock, Clock::jumps);
}

TEST(PrismProperty, IsRefusedByNameWhileItsNeighboursStand) {
  const std::vector<BadInput> cases{
      {"filter(max,\nP=? [ F x=3 ], true)", "props:2:1: filter(...) is not supported"},
      {"P=? [ F x=3 {x=1}{min} ]", "filters in braces"},
      {"P=? [ F P>0.5 [ X x=1 ] ]", "props:2:9: a nested P operator"},
      {R"(S=? [ R{"first"}<3 [ C ] ])", "a nested R operator"},
      {"P=? [ F G x=3 ]", "LTL"},
      {"P=? [ (F x=1) & (F x=2) ]", "LTL"},
      {"P=? [ !(x=0 U x=1) ]", "LTL"},
      {"P=? [ x=0 U x=1 U x=2 ]", "LTL"},
      {"R=? [ X x=1 ]", "LTL"},
      {"P=? [ x=1 ]", "needs a temporal operator"},
      {"E [ F x=3 ]", "the path quantifier E"},
      {"multi(P=? [ F x=1 ], P>0 [ F x=2 ])", "multi(...)"},
      {R"(P=? [ F^{rew{"first"}<=3} x=3 ])", "reward-bounded"},
      {"1 - P=? [ F x=3 ]", "arithmetic"},
      {"P=? [ F x=3 ] / 2", "arithmetic"},
      {R"(P=? [ F "before" ])", "references to other properties"},
      {R"("before")", "references to other properties"},
      {"R=? [ F<=2 x=3 ]", "a time bound on F is not supported under R"},
      {"P=? [ X<=2 x=3 ]", "a time bound on X"},
      {"P=? [ F x ]", "a condition must be a bool"},
      {"P=? [ F a ]", R"(unknown name 'a' (did you mean "a"?))"},
      {R"(P=? [ F "deadlok" ])", R"(unknown label "deadlok" (did you mean "deadlock"?))"},
      {"P=? [ F x=3", "expected ']'"},
      {"P=? [ F x=$ ]", "found '$'"},
      {"P=? [ F<=1.5 x=3 ]", "whole number"},
      {"P=? [ F<=-1 x=3 ]", "not negative"},
      {"P=? [ F<=1/0 x=3 ]", "finite"},
      {"P=? [ F<=0/0 x=3 ]", "not a number"},
      {"P=? [ F<=x x=3 ]", "may not depend on variables"},
      {"P>2 [ F x=3 ]", "must be in [0,1]"},
      {"R{3}=? [ S ]", "no reward structure 3"},
      {R"(R{"frist"}=? [ S ])", R"((did you mean "first"?))"},
      {R"("before": S=? [ true ])", "declared twice"},
      {"P=? [" + repeated("(", 2000) + "F x=1" + repeated(")", 2000) + "]", "nested more than"},
  };
  for (const auto& [text, message] : cases) {
    const Model model =
        read_text(counter("dtmc"), "\"before\": S=? [ x=0 ]\n" + text + "\nS=? [ x=1 ]");
    ASSERT_EQ(model.queries.size(), 3) << text;
    EXPECT_TRUE(model.queries[0].problem && model.queries[2].problem) << text;
    EXPECT_FALSE(model.queries[1].problem) << text;
    EXPECT_THAT(model.queries[1].refusal, HasSubstr(message));
  }
}

constexpr const char* kFile = R"(// Questions.
const int k; const unused;
"top": P=? [ F<=k
    "top" ]
S=? [ half > 1 ]; S=? [ x=0 ] S=? [ x=1 ]
formula half = x / 2;
label "top" = x=3;
label "likely" = P>0.5 [ F x=3 ];
"odd one" : S=? [ "likely" ];)";

TEST(PrismPropertyFile, HoldsDefinitionsAndProperties) {
  const Model model = read_text(counter("dtmc"), kFile, {.constants = {{"k", "7"}}});
  ASSERT_EQ(model.queries.size(), 5);
  const Question top = data_of(model.queries[0]).question;
  EXPECT_EQ(top.name, "top");
  EXPECT_EQ(top.text, "P=? [ F<=k\n    \"top\" ]");
  EXPECT_EQ(position_of(top.place), "props:3:8");
  EXPECT_EQ(std::get<Total>(top.measure).phases.at(0).length, 7);
  EXPECT_EQ(values_of(std::get<LongRun>(data_of(model.queries[1]).question.measure).running),
            "0001");
  EXPECT_EQ(model.queries[3].question, "S=? [ x=1 ]");
  EXPECT_EQ(model.queries[4].name, "odd one");
  EXPECT_THAT(model.queries[4].refusal, HasSubstr("props:8:18: a nested P operator"));
  EXPECT_EQ(data_of(model.queries[0]).chain, data_of(model.queries[1]).chain);
}

TEST(PrismPropertyFile, ChosenPropertiesReplaceTheRest) {
  const Model model = read_text(
      counter("dtmc"), kFile, {.property = R"(S=? [ "top" ])", .properties = {"top", "S=? [ y ]"}});
  ASSERT_EQ(model.queries.size(), 3);
  EXPECT_EQ(position_of(data_of(model.queries[0]).question.place), "--property:1:1");
  EXPECT_THAT(model.queries[1].refusal, HasSubstr("--const k="));
  EXPECT_THAT(model.queries[2].refusal, HasSubstr("--property:1:7: unknown name 'y'"));
  EXPECT_EQ(error_from([] { read_text(counter("dtmc"), kFile, {.property = "tpo"}); }),
            "props: no property is named 'tpo' (did you mean 'top'?)");
}

TEST(PrismPropertyFile, IsNotVisibleFromTheModel) {
  EXPECT_THAT(error_from([] { read_text("dtmc module m x : [0..k]; endmodule", "const k = 1;"); }),
              HasSubstr("unknown name 'k'"));
}

}  // namespace
}  // namespace zerovar::detail
